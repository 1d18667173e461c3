import { useRef } from "preact/hooks";
import type { Chip, Model } from "../api/types";
import { formatHex } from "../format";
import { Panel } from "../ui/panel";

const ADDRESS_REGISTERS = ["pc", "sp"];

function hexDigits(name: string, value: number, model: Model): number {
  if (ADDRESS_REGISTERS.includes(name)) return (model.address_space - 1).toString(16).length;
  return value > 0xff ? 4 : 2;
}

/** The registers as they were when the chip's time last differed. */
function useEarlierRegisters(chip: Chip): Chip["registers"] {
  const seen = useRef({ earlier: chip, latest: chip }).current;
  if (chip.cycles !== seen.latest.cycles) seen.earlier = seen.latest;
  seen.latest = chip;
  return seen.earlier.registers;
}

export function Registers({ model, chip }: { model: Model; chip: Chip }) {
  const earlier = useEarlierRegisters(chip);
  const stepped = !chip.running && chip.stop?.reason === "step";
  return (
    <Panel title="Registers" class="registers">
      <dl>
        {Object.entries(chip.registers).map(([name, value]) => (
          <div key={name} class={stepped && value !== earlier[name] ? "changed" : undefined}>
            <dt>{name.toUpperCase()}</dt>
            <dd data-register={name}>{formatHex(value, hexDigits(name, value, model))}</dd>
            <dd class="decimal">{value}</dd>
          </div>
        ))}
      </dl>
    </Panel>
  );
}
