// The benchmark. tests/bench/run starts it; docs/performance.md gives the method.
import { execFileSync } from "node:child_process";
import { cpus, loadavg } from "node:os";
import { fileURLToPath } from "node:url";
import { measureBoard, measureStepBack } from "./boards.mjs";
import { measureDurableChanges, measureReads, measureStoredChips } from "./capacity-requests.mjs";
import { measureLiveChips, measureTwoCores } from "./capacity-running.mjs";
import { measureMemoryBudget, measureScaling } from "./capacity-scaling.mjs";
import { measureClassroom } from "./classroom.mjs";
import { measureLabs } from "./labs.mjs";
import { mameVersion, startMame } from "./mame.mjs";
import { startMcud } from "./mcud.mjs";
import { measureObservers } from "./observers.mjs";
import { measureSoak } from "./soak.mjs";
import { printTargets } from "./targets.mjs";
import { TOGGLE, WORKLOADS, checkCounters } from "./workloads.mjs";

const INTERVALS = 4;
const INTERVAL_SECONDS = 1;
const COLUMN_WIDTHS = [-17, 14, 14, 6];

/**
 * Each contender's best cycles per CPU second. They take turns, so that other load on the host hits all alike.
 * A contender is [start, workload]; start gives a runner, whose advance(seconds) gives a sample.
 */
async function race(...contenders) {
  const lanes = [];
  try {
    for (const [start, workload] of contenders)
      lanes.push({ workload, runner: await start(workload), best: 0 });
    for (const lane of lanes) lane.last = await lane.runner.advance(INTERVAL_SECONDS / 2);
    for (let interval = 0; interval < INTERVALS; interval++) {
      for (const lane of lanes) {
        const { last, runner, workload } = lane;
        const sample = await runner.advance(INTERVAL_SECONDS);
        checkCounters(workload, last, sample);
        lane.best = Math.max(
          lane.best,
          (sample.cycles - last.cycles) / (sample.cpuSeconds - last.cpuSeconds),
        );
        lane.last = sample;
      }
    }
  } finally {
    for (const { runner } of lanes) await runner.stop();
  }
  return lanes.map((lane) => lane.best);
}

const millions = (rate) => Math.round(rate / 1e6).toLocaleString("en-US");

function printRow(...cells) {
  const padded = COLUMN_WIDTHS.map((width, index) =>
    width < 0 ? cells[index].padEnd(-width) : cells[index].padStart(width),
  );
  console.log(`| ${padded.join(" | ")} |`);
}

async function compareWithMame(workloads) {
  console.log(`\nMillions of cycles per CPU second, the best of ${INTERVALS} intervals:\n`);
  printRow("workload", "mcud", `MAME ${mameVersion()}`, "ratio");
  printRow("---", "---:", "---:", "---:");
  for (const workload of workloads) {
    const [ours, theirs] = await race([startMcud, workload], [startMame, workload]);
    printRow(workload.name, millions(ours), millions(theirs), (ours / theirs).toFixed(1));
  }
}

async function measureToggling() {
  const compute = WORKLOADS.find(({ model, kind }) => model === TOGGLE.model && kind === "compute");
  const [toggling, computing] = await race([startMcud, TOGGLE], [startMcud, compute]);
  console.log(
    `\nToggling a pin: ${millions(toggling)} million cycles and ${millions(toggling / TOGGLE.edgePeriod)} million ` +
      `edges per CPU second, ${(toggling / computing).toFixed(2)} of ${compute.name}.`,
  );
}

const script = (title, file) => () => {
  console.log(`\n${title}:`);
  execFileSync(process.execPath, [fileURLToPath(new URL(file, import.meta.url))], { stdio: "inherit" });
};

const OTHER_MEASURES = {
  toggle: measureToggling,
  "two-cores": measureTwoCores,
  "live-chips": measureLiveChips,
  "stored-chips": measureStoredChips,
  reads: measureReads,
  "durable-changes": measureDurableChanges,
  scaling: measureScaling,
  "memory-budget": measureMemoryBudget,
  observers: () => measureObservers(race),
  "step-back": measureStepBack,
  board: measureBoard,
  classroom: measureClassroom,
  labs: measureLabs,
  assembler: script("The assembler", "assembler.mjs"),
  scenarios: script("Scenarios", "scenarios.mjs"),
  page: script("The page", "page.mjs"),
  soak: measureSoak,
};
const known = [...WORKLOADS.map(({ name }) => name), ...Object.keys(OTHER_MEASURES)];
// The soak takes as long as all the rest, so it has to be named.
const chosen = process.argv.length > 2 ? process.argv.slice(2) : known.filter((name) => name !== "soak");
if (chosen.some((name) => !known.includes(name))) {
  console.error(`usage: tests/bench/run [MEASURE...]\nmeasures: ${known.join(" ")}`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${cpus().length} cores, load average ${loadavg()[0].toFixed(1)}`);
const workloads = WORKLOADS.filter(({ name }) => chosen.includes(name));
if (workloads.length > 0) await compareWithMame(workloads);
const rows = [];
for (const [name, measure] of Object.entries(OTHER_MEASURES)) {
  if (chosen.includes(name)) rows.push(...((await measure()) ?? []));
}
if (rows.length > 0) printTargets(rows);
