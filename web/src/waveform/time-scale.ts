import type { Signal } from "./signal";

/** An automatic span shows about this many of the busiest pin's changes. */
const CHANGES_SHOWN = 16;
const LEAST_CYCLES_SHOWN = 50;

/** The least of 1, 2 or 5 times a power of ten that is at least `value`. */
export function roundUp(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 2, 5].find((factor) => decade * factor >= value * 0.999999) ?? 10);
}

/** Seconds that suit the signals. It stays at `current` while that is near, so that the view is calm. */
export function automaticSpan(signals: Signal[], now: number, cycleHz: number, current: number): number {
  let from = 0;
  for (const signal of signals) {
    const changes = signal.indexAt(now);
    if (changes >= CHANGES_SHOWN) from = Math.max(from, signal.cycles[changes + 1 - CHANGES_SHOWN] ?? 0);
  }
  const wanted = Math.max(now - from, LEAST_CYCLES_SHOWN) / cycleHz;
  return wanted <= current && wanted > current / 4 ? current : roundUp(wanted);
}

/** The stretch of a chip's time that the canvas shows. */
export class TimeScale {
  readonly firstCycle: number;
  readonly cyclesPerPixel: number;

  /** With no `firstCycle`, the present is at the right edge once the canvas is full. */
  constructor(
    readonly seconds: number,
    readonly now: number,
    private readonly cycleHz: number,
    readonly width: number,
    firstCycle?: number,
  ) {
    this.cyclesPerPixel = (seconds * cycleHz) / width;
    // A margin keeps a change made in the present cycle in sight.
    this.firstCycle = Math.max(0, Math.min(firstCycle ?? now - seconds * cycleHz * 0.98, now));
  }

  xOf(cycle: number): number {
    return Math.min(this.width, Math.max(0, Math.floor((cycle - this.firstCycle) / this.cyclesPerPixel)));
  }

  cycleAt(x: number): number {
    return this.firstCycle + x * this.cyclesPerPixel;
  }

  /** Round times, at least `spacing` pixels apart. */
  ticks(spacing: number): { x: number; seconds: number; step: number }[] {
    const step = roundUp((this.seconds * spacing) / this.width);
    const first = Math.ceil(this.firstCycle / this.cycleHz / step);
    return Array.from({ length: Math.ceil(this.seconds / step) + 1 }, (_, index) => (first + index) * step)
      .map((seconds) => ({ x: this.xOf(seconds * this.cycleHz), seconds, step }))
      .filter(({ x }) => x < this.width);
  }
}
