import { readFileSync, readdirSync } from "node:fs";

const threadCpuSeconds = (pid, thread) => parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, "utf8"), 10) / 1e9;

export const mainThreadCpuSeconds = (pid) => threadCpuSeconds(pid, pid);

/** User and system time, to the nanosecond, of a process whose threads all live on. */
export const processCpuSeconds = (pid) =>
  readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + threadCpuSeconds(pid, thread), 0);
