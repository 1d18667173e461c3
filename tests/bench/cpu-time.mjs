import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

const TICKS_A_SECOND = Number(execFileSync("getconf", ["CLK_TCK"]));

function cpuSeconds(statPath) {
  // The program's name, in brackets, may itself hold spaces; utime and stime are the 12th and 13th fields after it.
  const fields = readFileSync(statPath, "utf8").split(") ").at(-1).split(" ");
  return (Number(fields[11]) + Number(fields[12])) / TICKS_A_SECOND;
}

/** User and system time of all the threads of a process. */
export const processCpuSeconds = (pid) => cpuSeconds(`/proc/${pid}/stat`);

export const mainThreadCpuSeconds = (pid) => cpuSeconds(`/proc/${pid}/task/${pid}/stat`);
