import { useEffect, useState } from "preact/hooks";

/** Where a test failed on a chip, and why. */
export interface Failure {
  cycle?: number;
  message?: string;
}

export type Route =
  { view: "list" } | { view: "reference" } | { view: "chip"; name: string; failure: Failure };

export const LIST_LINK = "#/";
export const REFERENCE_LINK = "#/api";

/** A chip's name has no character that needs escaping. With a cycle, the analyser opens there. */
export function chipLink(name: string, { cycle, message }: Failure = {}): string {
  const query = new URLSearchParams();
  if (cycle !== undefined) query.set("cycle", String(cycle));
  if (message) query.set("message", message);
  return `#/chips/${name}?${query}`.replace(/\?$/, "");
}

function currentRoute(): Route {
  if (location.hash === REFERENCE_LINK) return { view: "reference" };
  const [, name, search] = /^#\/chips\/([^/?]+)(\?.*)?$/.exec(location.hash) ?? [];
  const query = new URLSearchParams(search);
  const cycle = /^\d+$/.exec(query.get("cycle") ?? "");
  const failure = { cycle: cycle ? Number(cycle[0]) : undefined, message: query.get("message") ?? undefined };
  return name ? { view: "chip", name, failure } : { view: "list" };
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
