import { useEffect, useState } from "preact/hooks";

function read<Value>(key: string): Value | undefined {
  try {
    return (JSON.parse(localStorage.getItem(key) ?? "null") as Value | null) ?? undefined;
  } catch {
    return undefined;
  }
}

/** False where storage is full or forbidden. */
function write(key: string, value: unknown): boolean {
  try {
    if (value === undefined) localStorage.removeItem(key);
    else localStorage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** A value that outlives the page, and that all tabs share as it changes, so none holds a stale copy. */
export function useStored<Value>(name: string) {
  const key = `mcud:${location.pathname}:${name}`;
  const [state, setState] = useState(() => ({ value: read<Value>(key), fromOtherTab: false, kept: true }));
  useEffect(() => {
    const follow = (event: StorageEvent) => {
      if (event.key === key) setState({ value: read<Value>(key), fromOtherTab: true, kept: true });
    };
    addEventListener("storage", follow);
    return () => removeEventListener("storage", follow);
  }, [key]);
  const store = (value?: Value) => setState({ value, fromOtherTab: false, kept: write(key, value) });
  return { ...state, store };
}
