import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Side } from "../bench/package";
import { route, type Anchor, type Routes } from "./routing";

/** Below this the bench scrolls rather than shrinks. */
const LEAST_ZOOM = 0.6;

function measure(sheet: HTMLElement, pairs: [string, string][]): Routes {
  const frame = sheet.getBoundingClientRect();
  const zoom = frame.width / sheet.offsetWidth || 1;
  function boxOf(element?: Element | null) {
    const { x, y, width, height } = element?.getBoundingClientRect() ?? frame;
    return new DOMRect((x - frame.x) / zoom, (y - frame.y) / zoom, width / zoom, height / zoom);
  }
  const anchors = new Map<string, Anchor>();
  for (const element of sheet.querySelectorAll<HTMLElement>("[data-terminal]")) {
    const { x, y, width, height } = boxOf(element);
    anchors.set(element.dataset.terminal ?? "", {
      x: Math.round(x + width / 2),
      y: Math.round(y + height / 2),
      side: element.dataset.side as Side,
      onChip: element.closest(".dip") !== null,
      chipTop: Math.round(boxOf(element.closest(".station")?.querySelector(".dip")).top),
    });
  }
  const { left, right } = boxOf(sheet.querySelector(".dip"));
  return route(pairs, anchors, { left: Math.round(left), right: Math.round(right) });
}

/** Wires between the terminals as the browser has laid them out on `sheet`, which shrinks to fit. */
export function useRoutes(pairs: [string, string][]) {
  const sheet = useRef<HTMLDivElement>(null);
  const [routes, setRoutes] = useState<Routes>({ wires: [], room: { left: 0, right: 0, top: 0 } });
  const [size, setSize] = useState("");

  useEffect(() => {
    const { current } = sheet;
    const holder = current?.parentElement;
    if (!current || !holder) return;
    const resizing = new ResizeObserver(() =>
      setSize([holder.clientWidth, current.offsetWidth, current.offsetHeight].join()),
    );
    for (const element of [current, holder]) resizing.observe(element);
    return () => resizing.disconnect();
  }, []);

  useLayoutEffect(() => {
    const { current } = sheet;
    if (!current?.parentElement) return;
    // In steps, or the rounding of each zoomed width would ask for another zoom.
    const fit = Math.floor((20 * current.parentElement.clientWidth) / current.offsetWidth) / 20;
    current.style.zoom = String(Math.min(1, Math.max(LEAST_ZOOM, fit)));
    setRoutes(measure(current, pairs));
  }, [JSON.stringify([pairs, routes.room]), size, sheet.current?.querySelectorAll("[data-terminal]").length]);
  return { sheet, ...routes };
}
