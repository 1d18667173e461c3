import { useState } from "preact/hooks";
import type { Levels, Model, Wiring } from "../api/types";
import { Panel } from "../ui/panel";
import "./lamp.css";

interface Props {
  model: Model;
  levels: Levels;
  wiring: Wiring;
}

/** A probe that lights while a pin is high. Until the user picks a pin, it takes the first output. */
export function Lamp({ model, levels, wiring }: Props) {
  const [chosen, setChosen] = useState<string>();
  const ports = model.pins.filter((pin) => pin.kind === "port").map((pin) => pin.name);
  const pin = chosen ?? ports.find((name) => wiring[name]?.direction === "out") ?? ports[0] ?? "";
  const lit = levels[pin] === 1;

  const chooser = (
    <select aria-label="Lamp's pin" value={pin} onChange={(event) => setChosen(event.currentTarget.value)}>
      {ports.map((name) => (
        <option key={name}>{name}</option>
      ))}
    </select>
  );
  return (
    <Panel title="Lamp" tools={chooser}>
      <div class="lamp" data-lit={String(lit)}>
        <span class="bulb" />
        <span class="lamp-state">{lit ? "On" : "Off"}</span>
      </div>
    </Panel>
  );
}
