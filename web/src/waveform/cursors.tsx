import { formatCount, formatFrequency, formatTime } from "../format";
import { edgeNear, edgesAround, type Lane } from "./lanes";
import type { Viewport } from "./use-viewport";

/** A pointer this many pixels from an edge means that edge. */
export const SNAP_PIXELS = 6;

interface Props {
  name: string;
  cycle: number;
  lanes: Lane[];
  viewport: Viewport;
  onMove: (cycle: number) => void;
  onRewind: (cycle: number) => void;
}

/** A line to drag. The arrow keys take it from edge to edge, and Enter rewinds to it. */
export function Cursor({ name, cycle, lanes, viewport, onMove, onRewind }: Props) {
  const { scale } = viewport;

  function drag(event: PointerEvent, handle: HTMLElement) {
    if (!handle.hasPointerCapture(event.pointerId)) return;
    const pointed = scale.cycleAt(event.clientX - (handle.parentElement?.getBoundingClientRect().left ?? 0));
    const snapped = edgeNear(lanes, pointed, SNAP_PIXELS * scale.cyclesPerPixel) ?? Math.round(pointed);
    onMove(Math.min(Math.max(snapped, 0), scale.now));
  }

  function press(event: KeyboardEvent) {
    if (event.key === "Enter") return onRewind(cycle);
    if (event.key !== "ArrowLeft" && event.key !== "ArrowRight") return;
    event.stopPropagation();
    const edges = edgesAround(lanes, cycle);
    const next =
      event.key === "ArrowLeft"
        ? Math.max(...edges.filter((edge) => edge < cycle))
        : Math.min(...edges.filter((edge) => edge > cycle));
    if (!Number.isFinite(next)) return;
    onMove(next);
    if (next < scale.firstCycle || next > scale.cycleAt(scale.width)) viewport.centre(next);
  }

  const x = scale.xOf(cycle);
  return (
    <div
      class={cycle < scale.firstCycle || x >= scale.width ? "cursor outside" : "cursor"}
      style={{ left: x }}
      role="slider"
      tabIndex={0}
      aria-label={`Cursor ${name}`}
      aria-valuemin={0}
      aria-valuemax={scale.now}
      aria-valuenow={cycle}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onPointerMove={(event) => drag(event, event.currentTarget)}
      onKeyDown={press}
    >
      <span>{name}</span>
    </div>
  );
}

export function Measurement({ cursors: [a, b], cycleHz }: { cursors: [number, number]; cycleHz: number }) {
  const cycles = Math.abs(b - a);
  const parts = [formatTime(cycles / cycleHz), `${formatCount(cycles)} cycles`];
  if (cycles > 0) parts.push(formatFrequency(cycleHz / cycles));
  return (
    <output
      class="measurement"
      aria-label="From A to B"
      title={`A is at cycle ${formatCount(a)}, B at ${formatCount(b)}`}
    >
      {parts.join(" · ")}
    </output>
  );
}
