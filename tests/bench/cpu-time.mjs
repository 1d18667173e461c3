import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";

const TICKS_A_SECOND = Number(execFileSync("getconf", ["CLK_TCK"]));

function cpuSeconds(statPath) {
  // The program's name, in brackets, may itself hold spaces; utime and stime are the 12th and 13th fields after it.
  const fields = readFileSync(statPath, "utf8").split(") ").at(-1).split(" ");
  return (Number(fields[11]) + Number(fields[12])) / TICKS_A_SECOND;
}

/** User and system time of all the threads of a process. */
export const processCpuSeconds = (pid) => cpuSeconds(`/proc/${pid}/stat`);

export const mainThreadCpuSeconds = (pid) => cpuSeconds(`/proc/${pid}/task/${pid}/stat`);

/** The same as processCpuSeconds(), to the nanosecond, for a process whose threads all live on. */
export function preciseCpuSeconds(pid) {
  const ofThread = (thread) => parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, "utf8"), 10);
  return readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + ofThread(thread), 0) / 1e9;
}
