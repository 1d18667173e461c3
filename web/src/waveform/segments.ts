import type { Level } from "../api/types";
import type { Signal } from "./signal";
import type { TimeScale } from "./time-scale";

/** "busy" is more changes than the pixels can show; "unknown" is time before the signal's history. */
export type Shape = Level | "busy" | "unknown";

export interface Segment {
  left: number;
  right: number;
  shape: Shape;
}

/** Pixels that the level reached in the present cycle gets, though no time has passed at it. */
const PRESENT_WIDTH = 8;

/** A signal as stretches of pixels. The cost grows with the canvas's width, not with the number of edges. */
export function segmentsOf(signal: Signal, scale: TimeScale): Segment[] {
  const segments: Segment[] = [];
  const end = Math.min(scale.width, scale.xOf(scale.now) + PRESENT_WIDTH);
  const indexAt = (x: number) => signal.indexAt(Math.min(scale.cycleAt(x), scale.now));

  let before = indexAt(0);
  for (let x = 0; x < end; x++) {
    const index = indexAt(x + 1);
    const shape = before >= 0 && index - before > 1 ? "busy" : (signal.levels[index] ?? "unknown");
    const last = segments.at(-1);
    if (last?.shape === shape) last.right = x + 1;
    else segments.push({ left: x, right: x + 1, shape });
    before = index;
  }
  return segments;
}
