import type { Level } from "../api/types";

/** A pin keeps between this many of its latest changes and twice as many. */
const CHANGES_KEPT = 65_536;

/** The history of one pin. Entry 0 is its level where the history starts; each later entry is a change. */
export class Signal {
  readonly cycles: number[];
  readonly levels: Level[];

  constructor(cycle: number, level: Level) {
    this.cycles = [cycle];
    this.levels = [level];
  }

  get changes(): number {
    return this.cycles.length - 1;
  }

  /** Ignores what is already known, since the stream and the stored trace overlap. */
  add(cycle: number, level: Level): void {
    if (cycle < (this.cycles.at(-1) ?? 0) || level === this.levels.at(-1)) return;
    this.cycles.push(cycle);
    this.levels.push(level);
    if (this.cycles.length > 2 * CHANGES_KEPT) {
      this.cycles.splice(0, CHANGES_KEPT);
      this.levels.splice(0, CHANGES_KEPT);
    }
  }

  /** The cycles of the nearest changes: before `cycle`, in it and after it. */
  changesAround(cycle: number): number[] {
    const index = this.indexAt(cycle);
    return this.cycles.slice(Math.max(1, index - 1), Math.max(1, index) + 2);
  }

  /** The entry in force at `cycle`, or -1 before the history starts. */
  indexAt(cycle: number): number {
    let low = 0;
    let high = this.cycles.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.cycles[middle] ?? Infinity) <= cycle) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }
}
