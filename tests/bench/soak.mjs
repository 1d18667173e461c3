// A quarter of an hour of mixed load, after which memory, descriptors and the log must be flat.
import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { percentile, residentMemory, scaled, whole, withDaemon } from "./capacity-support.mjs";
import { processCpuSeconds } from "./cpu-time.mjs";
import { prepareLoad } from "./soak-load.mjs";
import { row } from "./targets.mjs";

const SECONDS = scaled(15 * 60);
const MIB = 2 ** 20;

/** `slack` is how far the last third may lie above the middle one; the first is for filling up. */
const GAUGES = [
  { name: "memory", unit: " MiB", slack: 0.05, read: ({ pid }) => residentMemory(pid) },
  { name: "descriptors", unit: "", slack: 0.1, read: ({ pid }) => readdirSync(`/proc/${pid}/fd`).length },
  { name: "WAL size", unit: " MiB", slack: 0.3, read: ({ database }) => statSync(`${database}-wal`).size / MIB },
];

/** The median of each gauge in each third of the time. */
async function watch(daemon, signal) {
  const thirds = [];
  while (thirds.length < 3) {
    const samples = [];
    for (const end = performance.now() + (1000 * SECONDS) / 3; performance.now() < end; ) {
      samples.push(GAUGES.map(({ read }) => read(daemon)));
      await sleep(1000, undefined, { signal });
    }
    thirds.push(GAUGES.map((_, i) => percentile(samples.map((sample) => sample[i]), 0.5)));
  }
  return thirds;
}

/** As the daemon has counted them. */
async function countReplies(daemon) {
  const lines = [...(await daemon.ok("GET", "/metrics")).matchAll(/^mcud_http_requests_total{.*status="(\d).*} (\d+)$/gm)];
  const sum = (chosen) => chosen.reduce((total, [, , count]) => total + Number(count), 0);
  assert.ok(lines.length > 0);
  return { all: sum(lines), failed: sum(lines.filter(([, digit]) => digit === "5")) };
}

export const measureSoak = () =>
  withDaemon(
    async (daemon) => {
      const { activities, check } = await prepareLoad(daemon);
      const cpuBefore = processCpuSeconds(daemon.pid);
      const ending = new AbortController();
      const keepUp = async ([pause, act]) => {
        for (let round = 0; !ending.signal.aborted; round++) {
          await act(round);
          await sleep(pause);
        }
      };
      const load = activities.map(keepUp);
      const thirds = await Promise.race([watch(daemon, ending.signal), Promise.all(load)]).finally(() => ending.abort());
      await Promise.all(load);
      await check();

      const { all, failed } = await countReplies(daemon);
      const cores = (processCpuSeconds(daemon.pid) - cpuBefore) / SECONDS;
      console.log(`\nSoak: ${whole(all)} requests in ${SECONDS} s, on ${cores.toFixed(2)} cores.`);
      const flatness = GAUGES.map(({ name, unit, slack }, i) => {
        const [first, middle, last] = thirds.map((third) => third[i]);
        const figure = [first, middle, last].map((value) => value.toFixed(unit ? 1 : 0)).join(", ") + unit;
        return row(`Soak: ${name} in each third`, `flat, within ${100 * slack}%`, figure, last <= (1 + slack) * middle);
      });
      return [...flatness, row("Soak: replies with a 5xx", "0", whole(failed), failed === 0)];
    },
    ["--auth", "--rate-limit", "0"],
  );
