import assert from "node:assert/strict";

import { eventually } from "../api/support/daemon.mjs";
import { counter, toggler } from "../api/support/firmware.mjs";
import { daemonTest } from "../api/support/suite.mjs";
import { metric } from "../api/support/wire.mjs";

/** A chip is charged for a full trace, 256 KiB, so fewer than eight fit. */
const BUDGET = 2 << 20;
const TOO_MANY = 16;
const settings = { flags: ["--memory-budget", "2M"] };

/** Each change of this chip's ROM puts another 32 KiB into its history. */
async function chipWithLargeRom(daemon) {
  const chip = await daemon.chip(undefined, { model: "mc6803" });
  await chip.ok("PUT", "/devices/rom", { type: "rom", start: 0x8000, size: 0x8000 });
  await chip.ok("PUT", "/firmware", "\torg $8000\nstart\tbra start\n\torg $FFFE\n\tfdb start\n");
  return chip;
}

/** Leaves $AA at $9000. */
async function changeRom(chip, pairs) {
  for (let i = 0; i < 2 * pairs; i++) await chip.ok("PUT", "/memory/0x9000", { data: i % 2 ? "AA" : "55" });
}

function restartWithBudget(daemon) {
  daemon.flags = settings.flags;
  return daemon.restart();
}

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
    const chip = await chipWithLargeRom(daemon);
    const other = await daemon.chip(counter);
    await other.post("/start", { speed: 1e-6 });
    await chip.post("/start", { speed: 1e-6 });
    await eventually(async () => {
      await changeRom(chip, 8);
      return metric(daemon, "mcud_histories_shed_total");
    }, "a history to be dropped");
    assert.deepEqual([(await chip.get()).running, (await other.get()).running], [true, true]);
    assert.equal(await chip.memory(0x9000), "AA");
  },
  settings,
);

daemonTest("a stored history that is larger than the budget is dropped, and its chip loads", async (daemon) => {
  const chip = await chipWithLargeRom(daemon);
  const { cycles } = await chip.post("/run", { cycles: 1000 });
  await changeRom(chip, 40);
  await restartWithBudget(daemon);
  assert.equal((await chip.get()).cycles, cycles);
  assert.equal(await chip.memory(0x9000), "AA");
  assert.equal(await metric(daemon, "mcud_histories_shed_total"), 1);
  await chip.post("/step");
  assert.equal((await chip.post("/step", { count: -1 })).cycles, cycles);
  assert.equal((await chip.refused(409, "POST", "/rewind", { cycle: 500 })).code, "before-history");
});

daemonTest("a board that is larger than the budget is said to be, and loses nothing", async (daemon) => {
  const names = [..."abcdefgh"];
  const [chip] = await Promise.all(names.map((name) => daemon.chip(toggler, { name })));
  await daemon.ok("PUT", "/v1/boards/large", { chips: names, wires: [] });
  await chip.post("/run", { cycles: 1000 });
  await restartWithBudget(daemon);
  const { code, detail } = await chip.refused(503, "GET", "");
  assert.equal(code, "memory-budget");
  assert.match(detail, /needs 3 MiB, more than .* 2 MiB/);
  daemon.flags = [];
  await daemon.restart();
  assert.equal((await chip.post("/rewind", { cycle: 13 })).cycles, 13);
});
