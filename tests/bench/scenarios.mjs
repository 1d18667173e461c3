// Times `mcud test` from start to exit, on one small scenario and on 1,000 cases of 100 ms:
//     MCUD=build/mcud node tests/bench/scenarios.mjs
import { fileURLToPath } from 'node:url';

import { mcudTest } from '../cli/scenarios.mjs';
import { inFolder } from '../cli/tools.mjs';

const RUNS = 11;
const CASES = 1000;

const inProject = (name) => fileURLToPath(new URL(`../../${name}`, import.meta.url));

/** The firmware never idles, so all 100 ms are simulated. The rows differ, so each one is checked first too. */
function manyCases(model, firmware, pin) {
  const table = Array.from({ length: CASES }, (_, row) => ({ row, level: row % 2 }));
  const steps = [{ set: { [pin]: '<level>' } }, { run: '100ms' }, { expect: { pins: { [pin]: '<level>' }, state: 'active' } }];
  return JSON.stringify({ model, firmware: inProject(firmware), cases: [{ table, steps }] });
}

function medianMilliseconds(folder, path, count) {
  const times = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    const { status, stdout, stderr } = mcudTest(folder, path);
    if (status !== 0 || !stdout.includes(`\n${count} passed`)) throw new Error(stdout + stderr);
    return performance.now() - start;
  });
  return times.sort((a, b) => a - b)[RUNS >> 1].toFixed(1);
}

inFolder((folder) => {
  console.log(`Median wall time of ${RUNS} runs.`);
  console.log(`one small scenario: ${medianMilliseconds(folder, inProject('docs/ci/scenarios/lamp.yaml'), 3)} ms`);
  for (const [model, firmware, pin] of [
    ['mc68705p5', 'tests/workloads/mc68705p5-compute.asm', 'PC3'],
    ['mc68701u4', 'tests/workloads/mc68701u4-compute.asm', 'P17'],
    ['mc68705p5', 'docs/ci/lamp.asm', 'PB0'],
  ]) {
    folder.write('many.json', manyCases(model, firmware, pin));
    console.log(`${CASES} cases of 100 ms, ${firmware}: ${medianMilliseconds(folder, 'many.json', CASES)} ms`);
  }
})();
