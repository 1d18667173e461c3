import { useRef } from "preact/hooks";

/** What `value` was when `moment` last differed, for marking what a step has changed. */
export function useEarlier<Value>(value: Value, moment: unknown): Value {
  const seen = useRef({ earlier: value, latest: value, moment }).current;
  if (moment !== seen.moment) seen.earlier = seen.latest;
  seen.latest = value;
  seen.moment = moment;
  return seen.earlier;
}
