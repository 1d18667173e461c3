import type { IoRegister } from "../api/debugging";
import { useDesk, useReading } from "../chip/desk";
import { formatAddress, formatHex, hexDigits } from "../format";
import { useEarlier } from "../hooks/use-earlier";
import { HexField } from "../ui/hex-field";
import { Bits } from "./bits";

const BIT_NUMBERS = [..."76543210"];

const shown = ({ write_only, written, value }: IoRegister) => (write_only ? (written ?? value) : value);

export function IoRegisters() {
  const { api, model, perform } = useDesk();
  const registers = useReading(api.io);
  const earlier = useEarlier(registers, JSON.stringify(registers));
  return (
    <ul class="io">
      {registers?.map((register, index) => {
        const { name, address } = register;
        const value = shown(register);
        const before = shown(earlier?.[index] ?? register);
        const bits = model.registers.find((spec) => spec.name === name)?.bits;
        const write = (data: string) => perform(() => api.poke(address, data.padStart(2, "0")));
        return (
          <li key={name}>
            <p>
              <strong>{name}</strong> <span class="hint">{formatAddress(address, model)}</span>
            </p>
            <HexField label={name} value={formatHex(value, 2)} changed={value !== before} onCommit={write} />
            <Bits
              register={name}
              names={bits?.some(Boolean) ? bits : BIT_NUMBERS}
              value={value}
              earlier={before}
              onWrite={(next) => write(hexDigits(next))}
            />
          </li>
        );
      })}
    </ul>
  );
}
