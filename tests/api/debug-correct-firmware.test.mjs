import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";

import { daemonTest } from "./support/suite.mjs";

const workloads = new URL("../workloads/", import.meta.url);

async function assertNoDiagnostics(chip, what) {
  await chip.post("/run", { cycles: 2_000_000 });
  assert.deepEqual((await chip.get("/diagnostics")).diagnostics, [], what);
}

daemonTest("correct firmware gets no diagnostic", async (daemon) => {
  for (const name of readdirSync(workloads).filter((file) => file.endsWith(".s19"))) {
    const chip = await daemon.chip(readFileSync(new URL(name, workloads)), { model: name.split("-")[0], seed: 1 });
    await assertNoDiagnostics(chip, name);
  }
  await assertNoDiagnostics(await daemon.chip(undefined, { model: undefined, example: "blink" }), "blink");
});
