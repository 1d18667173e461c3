import type { Driver, Level, PinSpec, PinWiring } from "../api/types";
import { Icon } from "../ui/icon";

const LEVEL_NAMES: Record<Level, string> = { 0: "low", 1: "high", z: "floating", x: "in contention" };

interface Props {
  spec: PinSpec;
  side: "left" | "right";
  /** The names of those that are wired to it. */
  devices: string[];
  level?: Level;
  wiring?: PinWiring;
  onClick: () => void;
}

/** Clicks go round: drive 0, drive 1, let go. */
export function nextDrive(wiring?: PinWiring): Driver {
  const outside = wiring?.drivers.outside;
  if (outside === 0) return 1;
  return outside === 1 ? "z" : 0;
}

/** What the outside holds the pin at. A pull resistor holds nothing. */
function heldAt(wiring?: PinWiring): string | undefined {
  const outside = String(wiring?.drivers.outside ?? "z");
  return outside === "z" || outside.startsWith("pull-") ? undefined : outside;
}

export function LevelMark({ level }: { level?: Level }) {
  return (
    <span class="level" data-level={level}>
      {level}
    </span>
  );
}

export function Pin({ spec, side, devices, level, wiring, onClick }: Props) {
  if (level === undefined || spec.kind === "supply") {
    return (
      <div class="pin fixed">
        <LevelMark level={level} />
        <span class="icon" />
        <span class="pin-name">{spec.name}</span>
      </div>
    );
  }

  const output = wiring?.direction === "out";
  const held = heldAt(wiring);
  const next = nextDrive(wiring);
  const description =
    `${spec.name}, pin ${spec.number}: ${output ? "output" : "input"}, ${LEVEL_NAMES[level]}` +
    `${held ? `, held at ${held}` : ""}` +
    `${devices.length > 0 ? `, wired to ${devices.join(" and ")}` : ""}. Click to ${next === "z" ? "let go" : `hold it at ${next}`}.`;
  return (
    <div class="pin" data-direction={wiring?.direction}>
      <LevelMark level={level} />
      <Icon name={output === (side === "left") ? "left" : "right"} />
      <button class="pin-name" aria-label={description} title={description} onClick={onClick}>
        {spec.name}
      </button>
      {held && <span class="held">={held}</span>}
      {!held && devices.length > 0 && <span class="wired">{devices.join(" ")}</span>}
    </div>
  );
}
