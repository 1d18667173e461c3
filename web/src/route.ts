import { useEffect, useState } from "preact/hooks";

export type Route = { view: "list" } | { view: "reference" } | { view: "chip"; name: string; cycle?: number };

export const LIST_LINK = "#/";
export const REFERENCE_LINK = "#/api";

/** A chip's name has no character that needs escaping. With a cycle, the analyser opens there. */
export function chipLink(name: string, cycle?: number): string {
  return `#/chips/${name}` + (cycle === undefined ? "" : `?cycle=${cycle}`);
}

function currentRoute(): Route {
  if (location.hash === REFERENCE_LINK) return { view: "reference" };
  const [, name, cycle] = /^#\/chips\/([^/?]+)(?:\?cycle=(\d+))?$/.exec(location.hash) ?? [];
  return name ? { view: "chip", name, cycle: cycle ? Number(cycle) : undefined } : { view: "list" };
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    const follow = () => setRoute(currentRoute());
    addEventListener("hashchange", follow);
    follow();
    return () => removeEventListener("hashchange", follow);
  }, []);
  return route;
}
