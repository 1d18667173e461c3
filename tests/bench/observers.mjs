// What the debugger's observers cost, beside a build that has none.
import { startMcud } from "./mcud.mjs";
import { millions, race } from "./race.mjs";
import { WORKLOADS } from "./workloads.mjs";

/** No workload executes, reads or writes these. */
const UNUSED_CODE = { mc68705p5: 0x700, mc68701u4: 0xfe00 };
const BREAKPOINTS_OF_EACH_KIND = 16;

async function setUnhitBreakpoints(chip, { model }) {
  for (let offset = 0; offset < BREAKPOINTS_OF_EACH_KIND; offset++) {
    for (const kind of ["pc", "read", "write"]) await chip.post("/breakpoints", { [kind]: UNUSED_CODE[model] + offset });
  }
}

const turnCoverageOn = (chip) => chip.ok("PUT", "/coverage", { enabled: true });

export async function measureObservers() {
  console.log("\nMillions of cycles per CPU second with no history or diagnostics, and the share of that left with them:\n");
  console.log("| workload | none | default | and 48 unhit breakpoints | and coverage |\n| --- | ---: | ---: | ---: | ---: |");
  for (const workload of WORKLOADS.filter(({ kind }) => kind !== "idle")) {
    const [bare, ...observed] = await race(
      [startMcud, { ...workload, binary: process.env.MCUD_UNOBSERVED }],
      ...[undefined, setUnhitBreakpoints, turnCoverageOn].map((prepare) => [startMcud, { ...workload, prepare }]),
    );
    const shares = observed.map((rate) => (rate / bare).toFixed(2));
    console.log(`| ${[workload.name, millions(bare), ...shares].join(" | ")} |`);
  }
}
