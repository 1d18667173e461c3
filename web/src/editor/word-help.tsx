import type { Instruction, Model } from "../api/types";
import { formatAddress, formatHex } from "../format";

function InstructionHelp({ forms }: { forms: Instruction[] }) {
  const [first] = forms;
  // The bit instructions have an opcode for each bit, all alike.
  const modes = new Map(forms.map((form) => [form.mode, form]));
  return (
    <div class="help">
      <strong>{first?.mnemonic.toUpperCase()}</strong> {first?.summary}
      <p>Flags: {first?.flags ? [...first.flags].join(" ") : "none"}</p>
      <table>
        {[...modes.values()].map(({ mode, size, cycles }) => (
          <tr>
            <td>{mode}</td>
            <td>{size === 1 ? "1 byte" : `${size} bytes`}</td>
            <td>{cycles} cycles</td>
          </tr>
        ))}
      </table>
    </div>
  );
}

/** What there is to say of a mnemonic, a register or a symbol. */
export function helpFor(word: string, model: Model, symbols: Record<string, number>) {
  const matches = (name: string) => name.toLowerCase() === word.toLowerCase();
  const forms = model.instructions.filter(({ mnemonic }) => matches(mnemonic));
  if (forms.length > 0) return <InstructionHelp forms={forms} />;

  const symbol = Object.entries(symbols).find(([name]) => matches(name));
  const register = model.registers.find(({ name }) => matches(name));
  if (register && !symbol) {
    return (
      <div class="help">
        <strong>{register.name}</strong> at {formatAddress(register.address, model)}
        {register.bits.some(Boolean) && <p>{register.bits.map((bit) => bit ?? "–").join(" ")}</p>}
      </div>
    );
  }
  return (
    symbol && (
      <div class="help">
        <strong>{symbol[0]}</strong> = {formatHex(symbol[1] >>> 0, 2)} ({symbol[1]})
      </div>
    )
  );
}
