// The routes that step, inspect and test a chip.
import { request } from "./request";
import type { Chip } from "./types";

export interface Origin {
  file?: string;
  line?: number;
}

export interface Breakpoint extends Origin {
  id: number;
  /** These are null once the firmware has lost the line or the symbol. */
  pc?: number | null;
  read?: number | null;
  write?: number | null;
  symbol?: string;
  diagnostic?: string;
  if?: string;
  hits: number;
}

export interface Diagnostic extends Origin {
  code: string;
  message: string;
  pc: number;
  count: number;
}

export interface CallFrame extends Origin {
  pc: number;
  routine: number;
  name?: string;
  vector?: string;
}

export interface IoRegister {
  name: string;
  address: number;
  value: number;
  /** What a register that cannot be read back was last given. */
  written?: number;
  write_only: boolean;
}

export interface Snapshot {
  name: string;
  cycles: number;
}

interface Coverage {
  enabled: boolean;
  /** Those that have been executed. */
  addresses: { address: number }[];
  lines: (Origin & { executions: number })[];
}

export interface TestCase {
  name: string;
  status: "passed" | "failed" | "error";
  cycles: number;
  failure?: {
    message: string;
    /** Of a graded case, the row or seed that failed. */
    run?: string;
    line: number;
    cycle?: number;
    source?: { line: number; text: string };
    diagnostics?: { code: string; message: string }[];
  };
  kept?: { chip: string };
}

export interface TestReport {
  counts: Record<TestCase["status"], number>;
  cases: TestCase[];
}

export type Step = { count: number } | { over: true } | { out: true };

/** Ends a step over a routine that never returns. */
const STEP_TIMEOUT = "3s";

export function debuggingApi(path: string) {
  const list =
    <Item>(route: string, field = route) =>
    async () =>
      (await request<Record<string, Item[]>>("GET", `${path}/${route}`))[field] ?? [];
  const step = (how: Step) =>
    request<Chip>("POST", `${path}/step`, "count" in how ? how : { ...how, timeout: STEP_TIMEOUT });
  const snapshot = (name: string) => `${path}/snapshots/${encodeURIComponent(name)}`;

  return {
    step,
    /** To the start of the instruction that was under way in `cycle`. */
    rewindBefore: async (cycle: number) => {
      const landed = await request<Chip>("POST", `${path}/rewind`, { cycle });
      if (landed.cycles > cycle) await step({ count: -1 });
    },
    rewindToWrite: (address: number) =>
      request<Chip>("POST", `${path}/rewind`, { until: { write: address } }),
    setRegister: (name: string, value: number | string) =>
      request<Chip>("PATCH", `${path}/registers`, { [name]: value }),
    memory: (address: number | string, length: number) =>
      request<{ address: number; data: string }>(
        "GET",
        `${path}/memory/${encodeURIComponent(address)}?length=${length}`,
      ),
    poke: (address: number, data: string) => request<Chip>("PUT", `${path}/memory/${address}`, { data }),
    io: list<IoRegister>("io", "registers"),
    callStack: list<CallFrame>("stack", "frames"),
    diagnostics: list<Diagnostic>("diagnostics"),
    breakpoints: list<Breakpoint>("breakpoints"),
    addBreakpoint: (breakpoint: object) => request<Breakpoint>("POST", `${path}/breakpoints`, breakpoint),
    removeBreakpoint: (id: number) => request<unknown>("DELETE", `${path}/breakpoints/${id}`),
    setCoverage: (enabled: boolean) => request<unknown>("PUT", `${path}/coverage`, { enabled }),
    coverage: () => request<Coverage>("GET", `${path}/coverage`),
    snapshots: list<Snapshot>("snapshots"),
    takeSnapshot: (name?: string) => request<Snapshot>("POST", `${path}/snapshots`, { name }),
    restoreSnapshot: (name: string) => request<Chip>("POST", `${snapshot(name)}/restore`),
    deleteSnapshot: (name: string) => request<unknown>("DELETE", snapshot(name)),
    test: (scenario: string, keep: boolean) =>
      request<TestReport>("POST", `${path}/tests?keep=${keep}`, scenario),
  };
}
