import type { Chip, ChipSummary } from "../api/types";

const STATE_NOTES: Partial<Record<ChipSummary["state"], string>> = {
  waiting: "waiting for an interrupt",
  stopped: "in STOP",
  reset: "held in reset",
  off: "power off",
};

export function StateBadge({ chip }: { chip: ChipSummary & Partial<Pick<Chip, "stop">> }) {
  const activity = chip.state === "faulted" ? "Faulted" : chip.running ? "Running" : "Paused";
  const caught = !chip.running && /^(break|watch)point$/.test(chip.stop?.reason ?? "");
  const note = caught ? `at a ${chip.stop?.reason}` : STATE_NOTES[chip.state];
  return (
    <span class="badge" data-activity={activity}>
      {note ? `${activity}, ${note}` : activity}
    </span>
  );
}
