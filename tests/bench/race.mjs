// Measures programs against each other.
import { checkCounters } from "./workloads.mjs";

const WARM_UP_SECONDS = 1;
const INTERVALS = 16;
const INTERVAL_SECONDS = 0.25;

/**
 * Each contender's best cycles per CPU second. They take turns, so that other load on the host hits all alike.
 * A contender is [start, workload]; start gives a runner, whose advance(seconds) gives a sample.
 */
export async function race(...contenders) {
  const lanes = [];
  try {
    for (const [start, workload] of contenders) lanes.push({ workload, runner: await start(workload), best: 0 });
    for (const lane of lanes) lane.last = await lane.runner.advance(WARM_UP_SECONDS);
    for (let interval = 0; interval < INTERVALS; interval++) {
      for (const lane of lanes) {
        const { last, runner, workload } = lane;
        const sample = await runner.advance(INTERVAL_SECONDS);
        checkCounters(workload, last, sample);
        lane.best = Math.max(lane.best, (sample.cycles - last.cycles) / (sample.cpuSeconds - last.cpuSeconds));
        lane.last = sample;
      }
    }
  } finally {
    for (const { runner } of lanes) await runner.stop();
  }
  return lanes.map((lane) => lane.best);
}

export const millions = (rate) => Math.round(rate / 1e6).toLocaleString("en-US");
