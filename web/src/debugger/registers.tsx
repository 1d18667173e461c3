import { useDesk } from "../chip/desk";
import { formatAddress, formatHex } from "../format";
import { useEarlier } from "../hooks/use-earlier";
import { HexField } from "../ui/hex-field";
import { Bits } from "./bits";
import "./debugger.css";

const ADDRESS_REGISTERS = ["pc", "sp"];

export function Registers() {
  const { api, chip, model, perform } = useDesk();
  const before = useEarlier(chip.registers, chip.cycles);
  const earlier = chip.running ? chip.registers : before;
  const write = (name: string, value: number | string) => perform(() => api.setRegister(name, value));

  return (
    <section class="panel registers" aria-label="Registers">
      {model.cpu_registers.map(({ name, bits, flags }) => {
        const value = chip.registers[name] ?? 0;
        const label = name.toUpperCase();
        return (
          <>
            <div class="register" title={`${value} in decimal`}>
              <span aria-hidden="true">{label}</span>
              <HexField
                label={label}
                value={
                  ADDRESS_REGISTERS.includes(name) ? formatAddress(value, model) : formatHex(value, bits / 4)
                }
                changed={value !== earlier[name]}
                onCommit={(digits) => write(name, `0x${digits}`)}
              />
            </div>
            {flags && (
              <div class="flags">
                <Bits
                  register={label}
                  names={flags}
                  value={value}
                  earlier={earlier[name] ?? value}
                  onWrite={(next) => write(name, next)}
                />
              </div>
            )}
          </>
        );
      })}
    </section>
  );
}
