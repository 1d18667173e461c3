import type { BitNames } from "../api/types";

interface Props {
  register: string;
  names: BitNames;
  value: number;
  earlier: number;
  onWrite: (value: number) => void;
}

/** A byte's named bits, each a button that flips it. */
export function Bits({ register, names, value, earlier, onWrite }: Props) {
  return (
    <>
      {names.map((name, index) => {
        const mask = 0x80 >> index;
        const bit = value & mask ? 1 : 0;
        if (!name) return <span class="bit" />;
        return (
          <button
            class={(value ^ earlier) & mask ? "bit changed" : "bit"}
            aria-label={`${name} ${bit} in ${register}`}
            aria-pressed={bit === 1}
            onClick={() => onWrite(value ^ mask)}
          >
            <span>{name}</span> {bit}
          </button>
        );
      })}
    </>
  );
}
