import { readFileSync } from "node:fs";
import { cpus } from "node:os";

import { binary } from "./daemon.mjs";

const MIB = 1 << 20;
const isSanitized = /__[at]san_init/.test(readFileSync(binary, "latin1"));

/** A launcher that caps a daemon's CPU time and its memory. A sanitizer reserves terabytes, so it has no cap on that. */
export function capped(mebibytes) {
  const stacks = (cpus().length + 6) * 2;
  const memory = isSanitized ? [] : [`--data=${(mebibytes + stacks) * MIB}`, `--stack=${2 * MIB}`];
  return ["prlimit", "--cpu=60", ...memory];
}
