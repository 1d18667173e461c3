import type { Edge, Levels } from "../api/types";
import { Signal } from "./signal";

const GAPS_KEPT = 256;

export interface CycleRange {
  from: number;
  to: number;
}

/** What the page knows of a chip's pins over time, in bounded memory. It changes in place. */
export class Recording {
  readonly signals = new Map<string, Signal>();
  /** Stretches whose edges never reached the page. */
  gaps: CycleRange[] = [];
  /** Tells the view that there is more to draw. */
  onChange?: () => void;
  /** The cycle up to which the recording is complete, but for its gaps. */
  now = 0;

  restart(cycle: number, levels: Levels): void {
    this.signals.clear();
    for (const [pin, level] of Object.entries(levels)) this.signals.set(pin, new Signal(cycle, level));
    this.gaps = cycle > 0 ? [{ from: 0, to: cycle }] : [];
    this.now = cycle;
    this.onChange?.();
  }

  addEdges(edges: Edge[]): void {
    for (const { pin, cycle, level } of edges) this.signals.get(pin)?.add(cycle, level);
    this.advanceTo(edges.at(-1)?.cycle ?? 0);
  }

  advanceTo(cycle: number): void {
    this.now = Math.max(this.now, cycle);
    this.onChange?.();
  }

  /** Marks the time up to `cycle` as lost, and goes on from `levels`. */
  skipTo(cycle: number, levels: Levels): void {
    if (cycle > this.now) this.gaps.push({ from: this.now, to: cycle });
    if (this.gaps.length > GAPS_KEPT) {
      // Merged, not dropped: forgetting a gap would pass its stretch off as quiet.
      this.gaps.splice(0, 2, { from: 0, to: this.gaps[1]?.to ?? cycle });
    }
    this.addEdges(Object.entries(levels).map(([pin, level]) => ({ pin, cycle, level })));
  }
}
