import assert from "node:assert/strict";

import { Chip } from "./support/daemon.mjs";
import { counter, p5, toggler } from "./support/firmware.mjs";
import { daemonTest } from "./support/suite.mjs";

async function look(chip) {
  const { cycles, registers, pins, state } = await chip.get();
  return { cycles, registers, pins, state, memory: await chip.memory(0, 0x110), trace: await chip.get("/trace") };
}

daemonTest("stepping back undoes steps, resets and inputs one by one", async (daemon) => {
  const chip = await daemon.chip(toggler);
  const seen = [await look(chip)];
  for (let i = 0; i < 8; i++) {
    await (i === 5 ? chip.post("/reset") : chip.post("/step"));
    if (i === 3) await chip.ok("PATCH", "/pins", { PB0: 0 });
    seen.push(await look(chip));
  }
  const { epoch } = await chip.get();
  for (const expected of seen.slice(3, -1).reverse()) {
    assert.equal((await chip.post("/step", { count: -1 })).stop.reason, "step");
    assert.deepEqual(await look(chip), expected);
  }
  assert.ok((await chip.get()).epoch > epoch);
  assert.equal((await chip.refused(409, "POST", "/step", { count: -4 })).code, "before-history");
  await chip.post("/step", { count: -3 });
  assert.deepEqual(await look(chip), seen[0]);
  await chip.post("/run", { cycles: seen.at(-1).cycles });
  assert.deepEqual(await look(chip), seen.at(-1));
});

daemonTest("running on repeats the old future, until a new input drops it", async (daemon) => {
  const chip = await daemon.chip(counter);
  await chip.post("/run", { cycles: 1000 });
  await chip.ok("PUT", "/memory/0x41", { data: "AA" });
  await chip.ok("PATCH", "/pins", { PB0: 1 });
  await chip.post("/run", { cycles: 1000 });
  const future = await look(chip);
  assert.equal((await chip.post("/rewind", { cycle: 503 })).cycles, 500);
  assert.deepEqual([await chip.memory(0x40, 2), (await chip.get("/trace")).edges], ["3200", []]);
  await daemon.restart();
  await chip.post("/run", { cycles: 1500 });
  assert.deepEqual(await look(chip), future);

  await chip.post("/rewind", { cycle: 500 });
  await chip.ok("PATCH", "/pins", { PB1: 1 });
  assert.equal((await chip.post("/run", { cycles: 1500 })).pins.PB0, "z");
  await chip.refused(422, "POST", "/rewind", { cycle: 2001 });
});

daemonTest("a stored history has each moment's own ROM, whichever moment the chip was stored at", async (daemon) => {
  const chip = await daemon.chip(counter);
  const patches = ["11", "22", "11", "33"];
  for (const data of patches) {
    await chip.ok("PUT", "/memory/0x700", { data });
    await chip.post("/run", { cycles: 1000 });
  }
  for (const moment of [3, 2, 0, 1, 3, 1, 2]) {
    await daemon.restart();
    const [{ cycles }, cycle] = [await chip.get(), 1000 * moment + 500];
    await (cycle < cycles ? chip.post("/rewind", { cycle }) : chip.post("/run", { cycles: cycle - cycles }));
    assert.equal(await chip.memory(0x700), patches[moment]);
  }
});

daemonTest("rewinding finds who last wrote a byte", async (daemon) => {
  const chip = await daemon.chip(p5("\tclr $50", "\tlda #7", "culprit\tsta $50", "loop\tinc $40", "\tbra loop"));
  await chip.post("/run", { cycles: 3e6 });
  const before = await chip.get();
  await chip.refused(409, "POST", "/rewind", { until: { write: 0x51 } });
  assert.deepEqual(await chip.get(), before);
  const found = await chip.post("/rewind", { until: { write: 0x50 } });
  assert.deepEqual([found.cycles, found.registers.pc, await chip.memory(0x50)], [8, 0x104, "00"]);
  assert.equal((await chip.post("/rewind", { until: { write: 0x50 } })).cycles, 0);
});

daemonTest("the last ten million cycles can be reached, and firmware or a crash clears them", async (daemon) => {
  const chip = await daemon.chip(counter);
  await chip.post("/run", { cycles: 60e6 });
  assert.match((await chip.refused(409, "POST", "/rewind", { cycle: 0 })).detail, /begins at cycle \d+/);
  await chip.post("/rewind", { cycle: 50e6 });
  assert.equal(await chip.memory(0x40), (5e6 % 256).toString(16).toUpperCase());
  await daemon.restart("SIGKILL");
  await chip.refused(409, "POST", "/step", { count: -1 });
  await chip.post("/step");
  await chip.ok("PUT", "/firmware", counter);
  await chip.refused(409, "POST", "/step", { count: -1 });
});

daemonTest("a snapshot brings back state, firmware and source, also after a crash", async (daemon) => {
  const chip = await daemon.chip(counter);
  await chip.post("/run", { cycles: 1000 });
  const then = await look(chip);
  const made = await chip.request("POST", "/snapshots", { name: "one" });
  assert.deepEqual([made.status, made.body.cycles], [201, 1000]);
  assert.ok(Math.abs(Date.parse(made.body.created) - Date.now()) < 60_000);
  await chip.refused(409, "POST", "/snapshots", { name: "one" });
  const { epoch } = await chip.ok("PUT", "/firmware", toggler);
  await daemon.restart("SIGKILL");

  assert.deepEqual(await chip.get("/snapshots"), { snapshots: [made.body], next: null });
  assert.equal((await chip.post("/snapshots/one/restore")).epoch, epoch + 1);
  await daemon.restart("SIGKILL");
  assert.deepEqual(await look(chip), then);
  assert.equal((await chip.get("/source")).files["main.asm"], counter);
  await chip.ok("DELETE", "/snapshots/one");
  await chip.refused(404, "POST", "/snapshots/one/restore");

  await Promise.all(Array.from({ length: 64 }, () => chip.post("/snapshots")));
  assert.equal((await chip.refused(422, "POST", "/snapshots")).code, "too-many-snapshots");
});

daemonTest("an export imports whole, and a damaged one is refused whole", async (daemon) => {
  const chip = await daemon.chip(counter, { seed: 9, labels: { a: "b" } });
  await chip.post("/run", { cycles: 1000 });
  await chip.ok("PATCH", "/pins?at=1500", { PB0: 0 });
  const file = await chip.get("/export");
  const reordered = Object.fromEntries(Object.entries(file).reverse());
  const made = await daemon.ok("POST", "/v1/chips", JSON.stringify({ name: "twin", import: reordered }, null, 2));
  assert.deepEqual([made.labels, made.seed], [{ a: "b" }, 9]);
  const twin = new Chip(daemon, "twin");
  for (const each of [chip, twin]) await each.post("/run", { cycles: 1000 });
  assert.deepEqual(await look(twin), await look(chip));

  const cases = [
    [{ data: file.data.slice(0, -20) }, "damaged-export"],
    [{ data: file.data.replace(/0(?=.{200}$)|1(?=.{201}$)|.$/, "F") + "00" }, "damaged-export"],
    [{ chips: [{ ...file.chips[0], cycles: 1 }] }, "damaged-export"],
    [{ version: 2 }, "newer-version"],
    [{ format: "other" }, "not-an-export"],
  ];
  for (const [change, code] of cases) {
    const problem = await daemon.refused(422, "POST", "/v1/chips", { name: "bad", import: { ...file, ...change } });
    assert.equal(problem.code, code);
  }
  await daemon.refused(409, "POST", "/v1/chips", { import: file });
  assert.equal((await daemon.ok("GET", "/v1/chips")).chips.length, 2);
});
