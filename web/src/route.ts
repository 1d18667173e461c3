import { useEffect, useState } from "preact/hooks";

export type Route = { view: "list" } | { view: "chip"; name: string };

export const LIST_LINK = "#/";

/** A chip's name has no character that needs escaping. */
export function chipLink(name: string): string {
  return `#/chips/${name}`;
}

function currentRoute(): Route {
  const name = /^#\/chips\/([^/]+)$/.exec(location.hash)?.[1];
  return name ? { view: "chip", name } : { view: "list" };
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
