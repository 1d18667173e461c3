import { useState } from "preact/hooks";
import { scope } from "../api/scope";

const remembered = new Map<string, unknown>();

/** State that outlives its view, so that a report is still there on the way back from a failed copy. */
export function useRemembered<Value>(name: string) {
  const key = [scope.lab, scope.member?.name, name].join("/");
  const [value, show] = useState(remembered.get(key) as Value | undefined);
  function set(next?: Value) {
    remembered.set(key, next);
    show(next);
  }
  return [value, set] as const;
}
