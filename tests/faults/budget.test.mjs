import assert from "node:assert/strict";

import { eventually } from "../api/support/daemon.mjs";
import { counter, toggler } from "../api/support/firmware.mjs";
import { daemonTest } from "../api/support/suite.mjs";

/** A chip is charged for a full trace, 256 KiB, so fewer than eight fit. */
const BUDGET = 2 << 20;
const TOO_MANY = 16;
const settings = { flags: ["--memory-budget", "2M"] };

const metric = async (daemon, name) => Number(new RegExp(`^${name} (.*)$`, "m").exec(await daemon.ok("GET", "/metrics"))[1]);

daemonTest(
  "more chips than fit in the memory budget take turns, and keep their traces and history",
  async (daemon) => {
    const chips = [];
    for (let i = 0; i < TOO_MANY; i++) {
      chips.push(await daemon.chip(toggler));
      await chips[i].post("/run", { cycles: 13 + 18 * 100 });
    }
    for (const chip of chips) {
      assert.equal((await chip.get("/trace?since=1")).edges.length, 201);
      assert.equal((await chip.post("/rewind", { cycle: 13 })).cycles, 13);
    }
    await eventually(async () => (await metric(daemon, "mcud_memory_used_bytes")) <= BUDGET, "boards to be put away");
  },
  settings,
);

daemonTest(
  "once running chips take the whole budget, a further one is refused until one stops",
  async (daemon) => {
    const chips = await Promise.all(Array.from({ length: TOO_MANY }, () => daemon.chip()));
    const started = [];
    let reply;
    for (const chip of chips) {
      reply = await chip.request("POST", "/start", { speed: 1e-6 });
      if (reply.status !== 200) break;
      started.push(chip);
    }
    assert.deepEqual([reply.status, reply.body.code], [503, "memory-budget"]);
    for (const chip of started) assert.ok((await chip.get()).running);
    await started[0].post("/stop");
    await eventually(async () => (await chips.at(-1).request("GET", "")).status === 200, "room for another chip");
  },
  settings,
);

daemonTest(
  "a history that outgrows the budget is dropped, and its chip runs on",
  async (daemon) => {
    const chip = await daemon.chip(undefined, { model: "mc6803" });
    const other = await daemon.chip(counter);
    await other.post("/start", { speed: 1e-6 });
    await chip.ok("PUT", "/devices/rom", { type: "rom", start: 0x8000, size: 0x8000 });
    await chip.ok("PUT", "/firmware", "\torg $8000\nstart\tbra start\n\torg $FFFE\n\tfdb start\n");
    await chip.post("/start", { speed: 1e-6 });
    // Each change of the ROM puts another copy of it into the history.
    let changes = 0;
    await eventually(async () => {
      for (let i = 0; i < 16; i++) await chip.ok("PUT", "/memory/0x9000", { data: ++changes % 2 ? "55" : "AA" });
      return metric(daemon, "mcud_histories_shed_total");
    }, "a history to be dropped");
    assert.deepEqual([(await chip.get()).running, (await other.get()).running], [true, true]);
    assert.equal(await chip.memory(0x9000), "AA");
  },
  settings,
);
