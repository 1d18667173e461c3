// The chips whose pins the analyser shows. The page's one stream is taken, so other chips' traces are asked for.
import { useCallback, useMemo } from "preact/hooks";
import { chipApi, getModel } from "../api/calls";
import type { TimedBoard } from "../api/devices";
import { useDesk, useReading } from "../chip/desk";
import type { Source } from "./lanes";
import { Recording } from "./recording";

/** `origin` on the other chip is the same instant as `ownOrigin` on the one shown. */
function follower(name: string, origin: number, ownOrigin: number, ownHz: number) {
  const api = chipApi(name);
  const recording = new Recording();
  let read: { epoch: number; cycles: number } | undefined;

  return async function follow(): Promise<Source> {
    const { model, epoch, cycles, cycle_hz } = await api.get();
    const ratio = ownHz / cycle_hz;
    const toOwn = (cycle: number) => ownOrigin + (cycle - origin) * ratio;
    const since = read?.epoch === epoch && read.cycles <= cycles ? read.cycles : undefined;
    const first = since ?? Math.min(origin, cycles);
    const { initial, edges, dropped, next } = await api.traceBetween(first, cycles);

    if (since === undefined) recording.restart(toOwn(first), initial);
    if (dropped > 0) recording.skipTo(toOwn(edges[0]?.cycle ?? cycles), initial);
    recording.addEdges(edges.map((edge) => ({ ...edge, cycle: toOwn(edge.cycle) })));
    read = { epoch, cycles: next === null ? cycles : (edges.at(-1)?.cycle ?? cycles) };
    // It may have stopped inside a cycle.
    recording.advanceTo(toOwn(read.cycles + 1));
    return {
      prefix: `${name}.`,
      model: await getModel(model),
      recording,
      rewindBefore: (cycle) => api.rewindBefore(Math.round(origin + (cycle - ownOrigin) / ratio)),
    };
  };
}

/** The chip that the page shows, and then the others on its board. */
export function useSources(recording: Recording, board?: TimedBoard): Source[] {
  const { api, chip, model } = useDesk();
  const followers = useMemo(() => {
    const { chips = [], origins = [] } = board ?? {};
    const ownOrigin = origins[chips.indexOf(chip.name)] ?? 0;
    return chips.flatMap((name, index) =>
      name === chip.name ? [] : [follower(name, origins[index] ?? 0, ownOrigin, chip.cycle_hz)],
    );
  }, [board?.chips.join(), board?.origins.join(), chip.cycle_hz]);
  const others = useReading(useCallback(() => Promise.all(followers.map((follow) => follow())), [followers]));
  return [{ prefix: "", model, recording, rewindBefore: api.rewindBefore }, ...(others ?? [])];
}
