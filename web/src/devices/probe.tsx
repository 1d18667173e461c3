import { useState } from "preact/hooks";
import type { Levels, Model, Wiring } from "../api/types";
import { Select } from "../ui/select";
import { Bulb } from "./displays";

interface Props {
  model: Model;
  levels: Levels;
  wiring: Wiring;
}

/** A probe that lights while a pin is high. Until the user picks a pin, it takes the first output. */
export function Probe({ model, levels, wiring }: Props) {
  const [chosen, setChosen] = useState<string>();
  const ports = model.pins.filter((pin) => pin.kind === "port").map((pin) => pin.name);
  const pin = chosen ?? ports.find((name) => wiring[name]?.direction === "out") ?? ports[0] ?? "";
  const lit = levels[pin] === 1;

  return (
    <li class="device">
      <header>
        <h3>Probe</h3>
        <Select label="Probe's pin" value={pin} choices={ports} onChange={setChosen} />
      </header>
      <Bulb colour="orange" brightness={lit ? 1 : 0} />
    </li>
  );
}
