import { useEffect, useState } from "preact/hooks";
import type { ChipApi } from "../api/calls";
import type { Chip, Speed } from "../api/types";
import { formatCount, formatFrequency, formatTime, partNumber } from "../format";
import type { Perform } from "../hooks/use-commands";
import { LIST_LINK } from "../route";
import { DeleteDialog } from "../ui/delete-dialog";
import { Icon } from "../ui/icon";
import { StateBadge } from "../ui/state-badge";

const SPEEDS: Speed[] = [0.00001, 0.001, 0.01, 0.1, 1, 10, "max"];

interface Props {
  api: ChipApi;
  chip: Chip;
  perform: Perform;
}

function speedName(speed: Speed): string {
  if (speed === "max") return "Maximum";
  return speed === 1 ? "Real time" : `${speed}×`;
}

function RunControls({ api, chip, perform }: Props) {
  const [speed, setSpeed] = useState(chip.speed ?? 1);
  // Another client may start the chip at any speed.
  useEffect(() => setSpeed((chosen) => chip.speed ?? chosen), [chip.speed]);
  const speeds = SPEEDS.includes(speed) ? SPEEDS : [speed, ...SPEEDS];
  const powered = chip.state !== "off";

  function changeSpeed(chosen: Speed) {
    setSpeed(chosen);
    if (chip.running) perform(() => api.start(chosen));
  }

  return (
    <div class="controls">
      <button class="primary run" onClick={() => perform(chip.running ? api.stop : () => api.start(speed))}>
        <Icon name={chip.running ? "pause" : "run"} />
        {chip.running ? "Pause" : "Run"}
      </button>
      <button disabled={chip.running} title="One instruction" onClick={() => perform(api.step)}>
        <Icon name="step" />
        Step
      </button>
      <button onClick={() => perform(api.reset)}>
        <Icon name="reset" />
        Reset
      </button>
      <button onClick={() => perform(() => api.power(!powered))}>
        <Icon name="power" />
        {powered ? "Power off" : "Power on"}
      </button>
      <label class="field">
        Speed
        <select
          value={speed}
          onChange={(event) => changeSpeed(speeds[event.currentTarget.selectedIndex] ?? speed)}
        >
          {speeds.map((choice) => (
            <option key={choice} value={choice}>
              {speedName(choice)}
            </option>
          ))}
        </select>
      </label>
    </div>
  );
}

export function Toolbar({ api, chip, perform }: Props) {
  const [confirming, setConfirming] = useState(false);
  const remove = () =>
    perform(async () => {
      await api.delete();
      location.hash = LIST_LINK;
    });

  return (
    <>
      <div class="identity">
        <h1>{chip.name}</h1>
        <p class="hint">
          {partNumber(chip.model)} at {formatFrequency(chip.clock_hz)}
        </p>
      </div>
      <div class="toolbar">
        <RunControls api={api} chip={chip} perform={perform} />
        <StateBadge chip={chip} />
        <p class="clock">
          <strong>{formatTime(chip.cycles / chip.cycle_hz)}</strong>
          <span class="hint">{formatCount(chip.cycles)} cycles</span>
        </p>
        <button
          class="quiet"
          title="Delete"
          aria-label={`Delete ${chip.name}`}
          onClick={() => setConfirming(true)}
        >
          <Icon name="delete" />
        </button>
        {confirming && (
          <DeleteDialog name={chip.name} onDelete={remove} onClose={() => setConfirming(false)} />
        )}
      </div>
    </>
  );
}
