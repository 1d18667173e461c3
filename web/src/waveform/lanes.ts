import type { Model } from "../api/types";
import type { Recording } from "./recording";
import type { Signal } from "./signal";

export interface Lane {
  name: string;
  /** Of a bus, the lowest bit first. */
  signals: Signal[];
  isBus: boolean;
}

/** Lanes that keep changing come first, where they are seen with no scrolling, then those that changed once. */
export function lanesOf(model: Model, recording: Recording, asBuses: boolean): Lane[] {
  const lanes = new Map<string, Lane>();
  for (const pin of model.pins) {
    const signal = recording.signals.get(pin.name);
    if (!signal) continue;
    // A port's pins are named as the port with the bit's number: PA0, P23.
    const port = asBuses ? /^(P\w)\d$/.exec(pin.name)?.[1] : undefined;
    const name = port ?? pin.name;
    const lane = lanes.get(name) ?? { name, signals: [], isBus: port !== undefined };
    lane.signals.push(signal);
    lanes.set(name, lane);
  }
  const moved = (lane: Lane) => Math.min(2, Math.max(...lane.signals.map((signal) => signal.changes)));
  return [...lanes.values()].sort((first, second) => moved(second) - moved(first));
}

export function edgesAround(lanes: Lane[], cycle: number): number[] {
  return lanes.flatMap((lane) => lane.signals.flatMap((signal) => signal.changesAround(cycle)));
}

/** The edge nearest to `cycle`, if it is within `reach` cycles. */
export function edgeNear(lanes: Lane[], cycle: number, reach: number): number | undefined {
  const distance = (edge: number) => Math.abs(edge - cycle);
  return edgesAround(lanes, cycle)
    .filter((edge) => distance(edge) <= reach)
    .sort((first, second) => distance(first) - distance(second))[0];
}
