import type { ComponentChildren } from "preact";
import type { Device } from "../api/devices";
import type { Levels, Model, Wiring } from "../api/types";
import { partNumber } from "../format";
import { Panel } from "../ui/panel";
import { LevelMark, Pin } from "./pin";
import "./package.css";

export type Side = "left" | "right";

interface Props {
  model: Model;
  levels: Levels;
  wiring: Wiring;
  devices: Device[];
  onClickPin: (pin: string) => void;
  /** Where a wire joins the pin. */
  drawTerminal?: (pin: string, side: Side) => ComponentChildren;
}

/** Pin numbers from top to bottom: a DIP counts down its left side and back up its right. */
export function dipSides(model: Model): Record<Side, number[]> {
  const rows = Math.ceil(Math.max(...model.pins.map((pin) => pin.number)) / 2);
  const left = Array.from({ length: rows }, (_, row) => row + 1);
  return { left, right: left.map((number) => 2 * rows + 1 - number) };
}

/** The chip from above, with each pin's level and direction. */
export function Package({ model, levels, wiring, devices, onClickPin, drawTerminal }: Props) {
  const sides = dipSides(model);
  const devicesOn = (pin: string) =>
    devices.filter(({ pins = {} }) => Object.values(pins).includes(pin)).map(({ name }) => name);
  const drawSide = (side: Side) => (
    <ul class={side}>
      {sides[side].map((number) => {
        const spec = model.pins.find((pin) => pin.number === number);
        return (
          <li key={number}>
            <span class="pin-number" aria-hidden="true">
              {number}
            </span>
            <span class="leg" />
            {spec && (
              <Pin
                spec={spec}
                side={side}
                devices={devicesOn(spec.name)}
                level={levels[spec.name]}
                wiring={wiring[spec.name]}
                onClick={() => onClickPin(spec.name)}
              />
            )}
            {spec && spec.name in levels && drawTerminal?.(spec.name, side)}
          </li>
        );
      })}
    </ul>
  );

  return (
    <div class="dip">
      <div class="dip-body" title={model.description}>
        <span>{partNumber(model.name)}</span>
      </div>
      {drawSide("left")}
      {drawSide("right")}
    </div>
  );
}

export function PinsPanel(props: Props) {
  return (
    <Panel title="Pins" class="pins" tools={<span class="hint">Click to hold at 0, at 1, or let go</span>}>
      <Package {...props} />
      <ul class="legend" aria-label="Legend">
        <li>
          <LevelMark level={1} /> high
        </li>
        <li>
          <LevelMark level={0} /> low
        </li>
        <li>
          <LevelMark level="z" /> floating
        </li>
        <li>
          <LevelMark level="x" /> contention
        </li>
      </ul>
    </Panel>
  );
}
