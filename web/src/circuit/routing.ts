// Lays wires in the channels on either side of the chips, and over a chip from one channel to the other.
import type { Side } from "../bench/package";

const TRACK_PITCH = 7;
const MARGIN = 14;
const BEND = 5;

export interface Anchor {
  x: number;
  y: number;
  side: Side;
  onChip: boolean;
  /** The upper edge of its chip. */
  chipTop: number;
}

export interface Wire {
  ends: [string, string];
  path: string;
}

export interface Routes {
  wires: Wire[];
  /** The room that the wires need around a chip. */
  room: Record<Side | "top", number>;
}

type Point = [x: number, y: number];

/** A wire's upright stretch in a channel. */
interface Run {
  side: Side;
  /** The lower, the nearer to the chip. */
  order: number;
  x: number;
}

/** Of wires that go the same way, the one that starts first turns last, so that they do not cross. */
function orderOf(one: Pick<Anchor, "y" | "onChip">, other: Pick<Anchor, "y" | "onChip">): number {
  const FAR = 1e6;
  if (one.onChip === other.onChip) return (one.onChip ? -FAR : FAR) + Math.abs(one.y - other.y);
  const [pin, lead] = one.onChip ? [one, other] : [other, one];
  return lead.y < pin.y ? lead.y : -lead.y;
}

function roundedPath(points: Point[]): string {
  const toward = ([x, y]: Point, [toX, toY]: Point) => {
    const length = Math.hypot(toX - x, toY - y);
    const share = length > 0 ? Math.min(BEND / length, 0.5) : 0;
    return `${x + (toX - x) * share} ${y + (toY - y) * share}`;
  };
  return points
    .map((point, index) => {
      const [before, after] = [points[index - 1], points[index + 1]];
      if (!before || !after) return `${before ? "L" : "M"}${point.join(" ")}`;
      return `L${toward(point, before)}Q${point.join(" ")} ${toward(point, after)}`;
    })
    .join("");
}

/** `edges` are where the chips end on each side. A wire with an end that has no anchor is left out. */
export function route(
  pairs: [string, string][],
  anchors: Map<string, Anchor>,
  edges: Record<Side, number>,
): Routes {
  const runs: Run[] = [];
  let bridges = 0;
  function addRun(from: Anchor, to: Pick<Anchor, "y" | "onChip">): Run {
    const run = { side: from.side, order: orderOf(from, to), x: 0 };
    runs.push(run);
    return run;
  }
  const plans = pairs.flatMap((ends) => {
    const [from, to] = ends.map((end) => anchors.get(end));
    if (!from || !to) return [];
    if (from.side === to.side) return [{ ends, from, to, stops: [{ run: addRun(from, to), y: to.y }] }];
    const bridge = { y: Math.max(from.chipTop, to.chipTop) - MARGIN - TRACK_PITCH * bridges++, onChip: true };
    const stops = [
      { run: addRun(from, bridge), y: bridge.y },
      { run: addRun(to, bridge), y: to.y },
    ];
    return [{ ends, from, to, stops }];
  });

  const tracks = { left: 0, right: 0 };
  for (const run of runs.sort((one, other) => one.order - other.order))
    run.x = edges[run.side] + (run.side === "left" ? -1 : 1) * (MARGIN + TRACK_PITCH * tracks[run.side]++);

  const wires = plans.map(({ ends, from, to, stops }) => {
    const points: Point[] = [[from.x, from.y]];
    for (const { run, y } of stops) points.push([run.x, points.at(-1)?.[1] ?? y], [run.x, y]);
    return { ends, path: roundedPath([...points, [to.x, to.y]]) };
  });
  const roomFor = (count: number) => 2 * MARGIN + TRACK_PITCH * count;
  return {
    wires,
    room: { left: roomFor(tracks.left), right: roomFor(tracks.right), top: TRACK_PITCH * bridges },
  };
}
