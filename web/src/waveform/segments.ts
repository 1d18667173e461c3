import type { Level } from "../api/types";
import { formatHex } from "../format";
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

export interface BusSegment {
  left: number;
  right: number;
  /** The value, "busy" or "unknown". */
  text: string;
}

/** In hex, or bit by bit where a pin floats or is contended. The lowest bit comes first in `shapes`. */
export function busText(shapes: Shape[]): string {
  if (shapes.includes("unknown")) return "unknown";
  if (shapes.includes("busy")) return "busy";
  const bits = [...shapes].reverse().join("");
  return /^[01]+$/.test(bits) ? formatHex(parseInt(bits, 2), Math.ceil(bits.length / 4)) : bits;
}

export function busSegmentsOf(signals: Signal[], scale: TimeScale): BusSegment[] {
  // Reversed, so that each pin's next segment is popped off the end.
  const remaining = signals.map((signal) => segmentsOf(signal, scale).reverse());
  const merged: BusSegment[] = [];
  for (let left = 0; ;) {
    const heads = remaining.flatMap((segments) => segments.slice(-1));
    if (heads.length === 0) return merged;
    const right = Math.min(...heads.map((head) => head.right));
    merged.push({ left, right, text: busText(heads.map((head) => head.shape)) });
    for (const segments of remaining) if (segments.at(-1)?.right === right) segments.pop();
    left = right;
  }
}
