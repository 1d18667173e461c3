import type { DeviceType } from "../api/devices";
import { Package, type Side } from "../bench/package";
import { cyclePin } from "../bench/wiring";
import { useDesk } from "../chip/desk";
import { DeviceCard } from "../devices/device-card";
import { chipLink } from "../route";
import {
  fullName,
  isRail,
  localName,
  placeDevices,
  untangle,
  type Placement,
  type Station,
  type Terminal,
} from "./stations";

interface Props {
  station: Station;
  types: DeviceType[];
  /** The end of a wire that is being made. */
  picked?: Terminal;
  onPick: (terminal: Terminal) => void;
  onOpenDevice?: (name: string) => void;
}

/** A chip, with its devices on either side. */
export function StationView({ station, types, picked, onPick, onOpenDevice }: Props) {
  const { chip: shown, perform } = useDesk();
  const { api, chip, model, wiring, devices } = station;
  const placements = placeDevices(station);

  const drawTerminal = (terminal: Terminal, side: Side, target?: string) => (
    <button
      class="terminal"
      data-terminal={fullName(terminal)}
      data-side={side}
      aria-label={`Terminal ${localName(terminal)}${target ? `, wired to ${target}` : ""}`}
      aria-pressed={picked !== undefined && fullName(picked) === fullName(terminal)}
      onClick={() => onPick(terminal)}
    />
  );

  function drawDevice(placement: Placement) {
    const { device, side } = placement;
    const leads = types.find(({ name }) => name === device.type)?.pins.map(({ name }) => name) ?? [];
    return (
      <DeviceCard key={device.name} api={api} device={device} types={types} onOpen={onOpenDevice}>
        <ul class="leads">
          {untangle(leads, placement, station).map((pin) => {
            const target = device.pins?.[pin];
            return (
              <li key={pin}>
                {pin}
                {target && isRail(target, station) && <span class="rail">{target}</span>}
                {drawTerminal({ chip: chip.name, device: device.name, pin }, side, target)}
              </li>
            );
          })}
        </ul>
      </DeviceCard>
    );
  }
  const drawColumn = (side: Side) => (
    <ul class={`column on-${side}`}>{placements.filter((one) => one.side === side).map(drawDevice)}</ul>
  );

  return (
    <section class="station" aria-label={chip.name}>
      {drawColumn("left")}
      <div class="socket">
        <Package
          model={model}
          levels={chip.pins}
          wiring={wiring}
          devices={devices}
          onClickPin={(pin) =>
            picked ? onPick({ chip: chip.name, pin }) : perform(() => cyclePin(api, pin))
          }
          drawTerminal={(pin, side) => drawTerminal({ chip: chip.name, pin }, side)}
        />
        <h3>{chip.name === shown.name ? chip.name : <a href={chipLink(chip.name)}>{chip.name}</a>}</h3>
      </div>
      {drawColumn("right")}
    </section>
  );
}
