import type { ChipSummary } from "../api/types";

const STATE_NOTES: Partial<Record<ChipSummary["state"], string>> = {
  waiting: "waiting for an interrupt",
  stopped: "in STOP",
  reset: "held in reset",
  off: "power off",
};

export function StateBadge({ chip }: { chip: ChipSummary }) {
  const activity = chip.state === "faulted" ? "Faulted" : chip.running ? "Running" : "Paused";
  const note = STATE_NOTES[chip.state];
  return (
    <span class="badge" data-activity={activity}>
      {note ? `${activity}, ${note}` : activity}
    </span>
  );
}
