import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { eventually } from "./support/daemon.mjs";
import { counter, ENDLESS, p5, toggler } from "./support/firmware.mjs";
import { daemonTest } from "./support/suite.mjs";

/** Starts a run that will not end by itself, and waits until it is under way. */
async function endlessRun(chip, options) {
  const { cycles } = await chip.get();
  const reply = chip.ok("POST", "/run", { cycles: ENDLESS }, options);
  await eventually(async () => (await chip.get()).cycles > cycles);
  return { reply };
}

daemonTest("step and run stop on instruction boundaries", async (daemon) => {
  const chip = await daemon.chip(counter, { clock_hz: 3e6 });
  assert.deepEqual((await chip.post("/step")).stop, { reason: "step", elapsed: 6 });
  assert.deepEqual((await chip.post("/step", { count: 3 })).stop, { reason: "step", elapsed: 14 });
  assert.deepEqual((await chip.post("/run", { cycles: 1 })).stop, { reason: "limit", elapsed: 6 });
  assert.equal((await chip.post("/run", { cycles: 0 })).cycles, 26);
  assert.equal((await chip.post("/run", { time: "1.5s" })).stop.elapsed, 1_125_000);
  assert.equal((await chip.post("/step", { count: 200_000 })).stop.elapsed, 1_000_000);
});

daemonTest("a run without shortcuts ends in the same state", async (daemon) => {
  const files = ["poll-timer", "poll-pin", "delay", "toggle"].map((name) => `../bench/${name}.asm`);
  for (const file of [...files, "../workloads/mc68705p5-timer.s19", "../workloads/mc68701u4-idle.s19"]) {
    const outcomes = [];
    for (const shortcuts of [true, false]) {
      const model = /u4|pin/.test(file) ? "mc68701u4" : "mc68705p5";
      const chip = await daemon.chip(readFileSync(new URL(file, import.meta.url)), { model });
      const { cycles, registers, stop } = await chip.post("/run", { cycles: 300_000, shortcuts });
      const views = ["/io", "/pins", "/recent", "/diagnostics", "/trace?since=250000"].map((path) => chip.get(path));
      outcomes.push([cycles, registers, stop, await chip.memory(0, 256), ...(await Promise.all(views))]);
    }
    assert.deepEqual(outcomes[0], outcomes[1], file);
  }
});

daemonTest("until ends a run on a pc, a pin or a byte", async (daemon) => {
  const run = async (chip, until) => (await chip.post("/run", { cycles: 100_000, until })).stop;
  const toggling = await daemon.chip(toggler);
  assert.deepEqual(await run(toggling, { pin: "PA0", level: 1 }), { reason: "until", elapsed: 0 });
  assert.deepEqual(await run(toggling, { pin: "PA0", level: 0 }), { reason: "until", elapsed: 13 });
  assert.deepEqual(await run(toggling, { pc: "loop" }), { reason: "until", elapsed: 18 });
  assert.equal((await run(toggling, { pc: 0x200 })).reason, "limit");

  const counting = await daemon.chip(counter);
  assert.deepEqual(await run(counting, { memory: 0x40, equals: 0 }), { reason: "until", elapsed: 0 });
  assert.deepEqual(await run(counting, { memory: "0x40", equals: 100 }), { reason: "until", elapsed: 996 });
  await counting.ok("PUT", "/mor", { value: 7 });
  assert.equal((await run(counting, { memory: "TDR", equals: 0xfa })).elapsed, 5 * 128);
});

daemonTest("until notices a chip that comes out of reset at the address", async (daemon) => {
  const chip = await daemon.chip(p5("\tnop", "\tbra *"));
  await chip.ok("PATCH", "/pins", { RESET: 0 });
  await chip.post("/run", { cycles: 20 });
  await chip.ok("PATCH", "/pins?at=100", { RESET: 1 });
  const arrived = await chip.post("/run", { cycles: 1000, until: { pc: "start" } });
  assert.deepEqual([arrived.stop.reason, arrived.cycles], ["until", 104]);
});

daemonTest("an illegal opcode stops the chip and says where", async (daemon) => {
  const chip = await daemon.chip(p5("\tnop", "\tfcb $42"));
  const faulted = await chip.post("/run", { cycles: 100 });
  assert.deepEqual([faulted.state, faulted.registers.pc, faulted.stop.reason], ["faulted", 0x101, "fault"]);
  assert.deepEqual([faulted.stop.pc, faulted.stop.opcode, faulted.stop.elapsed], [0x101, 0x42, 2]);
  assert.match(faulted.stop.detail, /\$42 at \$0101/);
  assert.equal((await chip.post("/step")).cycles, 2);
  await chip.refused(409, "POST", "/start");

  assert.equal((await chip.ok("PATCH", "/registers", { pc: 0x100 })).state, "active");
  await chip.post("/start");
  await eventually(async () => !(await chip.get()).running);
  assert.equal((await chip.get()).stop.reason, "fault");
  assert.equal((await chip.post("/reset")).state, "active");
});

daemonTest("endless runs leave every chip usable, and stop cancels one", async (daemon) => {
  const chips = await Promise.all(Array.from({ length: 6 }, () => daemon.chip(counter)));
  const runs = await Promise.all(chips.map((chip) => endlessRun(chip)));
  const other = await daemon.chip(counter);
  assert.equal((await other.post("/run", { cycles: 3e6 })).cycles, 3e6);

  assert.equal((await chips[0].ok("PATCH", "/pins", { PB0: 1 })).pins.PB0, 1);
  await chips[0].refused(409, "POST", "/step");
  await chips[0].refused(409, "POST", "/run", { cycles: 1 });
  const stopped = await chips[0].post("/stop");
  const cancelled = await runs[0].reply;
  assert.deepEqual(cancelled.stop, { reason: "cancelled", elapsed: stopped.cycles });
  assert.equal(cancelled.pins.PB0, 1);
  await chips[0].post("/step");

  await chips[1].ok("DELETE", "");
  await chips[2].ok("PUT", "/firmware", toggler);
  await daemon.stop();
  for (const { reply } of runs) assert.equal((await reply).stop.reason, "cancelled");
  await daemon.start();
  assert.equal((await chips[5].get()).cycles, (await runs[5].reply).cycles);
});

daemonTest("a run ends at its timeout, or when its client goes away, and keeps its progress", async (daemon) => {
  const chip = await daemon.chip(counter);
  const timedOut = await chip.post("/run", { cycles: ENDLESS, timeout: "50ms" });
  assert.deepEqual(timedOut.stop, { reason: "timeout", elapsed: timedOut.cycles });

  const client = new AbortController();
  const { reply } = await endlessRun(chip, { signal: client.signal });
  client.abort();
  await assert.rejects(reply);
  await eventually(async () => (await chip.get()).stop?.reason === "cancelled");
  assert.ok((await chip.post("/step")).cycles > timedOut.cycles);
});

daemonTest("idle time is free", async (daemon) => {
  const chip = await daemon.chip(p5("\tbra *"));
  assert.equal((await chip.post("/run", { time: "365d" })).cycles, 365 * 86400e6);
});

daemonTest("a background run is never ahead of real time, and takes other requests", async (daemon) => {
  const chip = await daemon.chip(counter);
  const began = performance.now();
  const started = await chip.post("/start", { speed: 0.5 });
  assert.deepEqual([started.running, started.speed], [true, 0.5]);
  const { cycles } = await eventually(async () => {
    const now = await chip.get();
    return now.cycles > 100_000 && now;
  });
  assert.ok(cycles <= (performance.now() - began) * 500 + 10);
  await chip.refused(409, "POST", "/step");
  assert.equal((await chip.ok("PUT", "/firmware", toggler)).running, true);
  assert.equal((await chip.post("/start", { speed: "max" })).speed, "max");
  await eventually(async () => (await chip.get()).cycles > 1e6);

  const stopped = await chip.post("/stop");
  assert.deepEqual([stopped.running, stopped.stop.reason], [false, "cancelled"]);
  assert.deepEqual(await chip.post("/stop"), stopped);
});

daemonTest("a background run that cannot keep up says so", async (daemon) => {
  const chip = await daemon.chip(counter);
  await chip.post("/start", { speed: 1e6 });
  assert.ok(await eventually(async () => (await chip.get()).forgiven_cycles > 0));
});
