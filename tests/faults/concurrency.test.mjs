// Everything at once, on the same chips. These also run under ThreadSanitizer, which fails the daemon on a race.
import assert from "node:assert/strict";

import { EventStream } from "../api/support/events.mjs";
import { counter, ENDLESS, toggler } from "../api/support/firmware.mjs";
import { labTest } from "../api/support/lab.mjs";
import { daemonTest } from "../api/support/suite.mjs";
import { makeClients } from "./support/clients.mjs";
import { checkIntegrity } from "./support/database.mjs";
import { STRIDE } from "./support/length.mjs";

const ROUNDS = 100 / STRIDE;

async function repeat(action) {
  for (let round = 0; round < ROUNDS; round++) await action(round);
}

async function expectAmong(statuses, request) {
  const { status, bytes } = await request;
  assert.ok(statuses.includes(status), `${status} ${bytes}`);
  return status;
}

daemonTest("steps from many clients on one chip are each made once", async (daemon) => {
  const chip = await daemon.chip(counter);
  const stream = await EventStream.open(chip);
  const seen = [];
  const lap = async () => seen.push((await chip.post("/step", { count: 2 })).cycles);
  await Promise.all(Array.from({ length: 16 }, () => repeat(lap)));
  const laps = Array.from({ length: 16 * ROUNDS }, (_, i) => 10 * (i + 1));
  assert.deepEqual(seen.sort((a, b) => a - b), laps);
  await stream.find("chip", ({ cycles }) => cycles === laps.at(-1));
});

daemonTest("repeats of a request with one key, all at once, make one change", async (daemon) => {
  const chip = await daemon.chip(counter);
  await repeat(async (round) => {
    const lap = () => chip.ok("POST", "/step", { count: 2 }, { headers: { "Idempotency-Key": `lap${round}` } });
    for (const { cycles } of await Promise.all([lap(), lap(), lap(), lap()])) assert.equal(cycles, 10 * (round + 1));
  });
});

daemonTest("chips are wired, run, watched, copied and deleted under each other's hands", async (daemon) => {
  const names = ["a", "b", "c"];
  await repeat(async () => {
    const chips = await Promise.all(names.map((name) => daemon.chip(toggler, { name, labels: ["crowd"] })));
    const streams = await Promise.all(chips.map((chip) => EventStream.open(chip, {}, "?pins=PB0")));
    const race = (...request) => expectAmong([200, 201, 204, 404, 409], daemon.request(...request));
    const runs = [race("POST", "/v1/chips/a/run", { cycles: ENDLESS, timeout: "20ms" }), race("POST", "/v1/chips/b/start")];
    await Promise.all([
      race("PUT", "/v1/boards/x", { chips: ["c", "a"] }),
      race("PUT", "/v1/boards/y", { chips: ["b", "c"] }),
      race("POST", "/v1/chips/c/tests", { cases: [{ steps: [{ run: 1000 }, { expect: { state: "active" } }] }] }),
      race("POST", "/v1/chips", { from: "b", labels: ["crowd"] }),
      ...names.flatMap((name) => [race("GET", `/v1/chips/${name}/trace?limit=10`), race("POST", `/v1/chips/${name}/stop`)]),
    ]);
    await Promise.all([
      race("DELETE", "/v1/boards/x"),
      race("DELETE", "/v1/boards/y"),
      race("DELETE", "/v1/chips/a"),
      ...names.map((name) => race("PATCH", `/v1/chips/${name}/pins`, { PB0: 1 })),
      ...runs,
    ]);
    await daemon.ok("DELETE", "/v1/chips?label=crowd");
    for (const stream of streams) assert.equal(await stream.end, "ended");
    assert.deepEqual((await daemon.ok("GET", "/v1/chips")).chips, []);
  });
  checkIntegrity(daemon);
});

labTest("a stop in the middle of mixed load answers or refuses each request, and loses none", async ({ daemon, teacher, one }) => {
  const clients = await makeClients({ teacher, one });
  const [paced, flatOut] = [await one.chip("paced", toggler), await one.chip("flat-out", counter)];
  await paced.post("/start", { speed: 0.01 });
  await flatOut.post("/start", { speed: "max" });
  const stream = await EventStream.open(paced);
  const look = () => Promise.all([daemon.ok("GET", "/metrics"), daemon.ok("GET", "/healthz"), one.ok("GET", "/chips")]);
  await Promise.all([repeat(look), ...clients.map((client) => repeat(() => client.advance()))]);

  const last = clients.map((client) => client.attempt().catch(() => ({ status: 503 })));
  await Promise.race(last);
  await daemon.stop();
  for (const reply of last) await expectAmong([200, 201, 204, 503], reply);
  assert.equal(await stream.end, "ended");
  await daemon.start();
  await Promise.all(clients.map((client) => client.checkInDoubt()));
});
