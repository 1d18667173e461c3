import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";

import { eventually } from "../api/support/daemon.mjs";
import { counter, toggler } from "../api/support/firmware.mjs";
import { labTest } from "../api/support/lab.mjs";
import { daemonTest } from "../api/support/suite.mjs";
import { Format } from "../compat/formats.mjs";
import { makeClients } from "./support/clients.mjs";
import { checkIntegrity, sql } from "./support/database.mjs";
import { COPIES, FailingDisk, READS, SYNCS, WRITES } from "./support/disk.mjs";
import { STRIDE } from "./support/length.mjs";

const FULL = { operations: WRITES | SYNCS, isFull: true, lasts: true };
const BROKEN = { operations: WRITES | SYNCS, lasts: true };
const FAULTS = {
  "a full disk": FULL,
  "a disk that has stopped writing": BROKEN,
  "one write that fails": { operations: WRITES },
  "a sync that fails": { operations: SYNCS },
  "a disk that has stopped reading": { operations: READS, lasts: true },
};

const health = async (daemon) => (await daemon.request("GET", "/healthz")).status;
const recovery = (daemon) => eventually(async () => (await health(daemon)) === 200, "/healthz to pass again");

async function failingDiskOf(daemon) {
  const disk = new FailingDisk(daemon);
  await daemon.restart();
  return disk;
}

function checkRefusal({ status, body }, fault) {
  assert.deepEqual([status, body.code], fault.isFull ? [507, "disk-full"] : [503, "store-unavailable"], body.detail);
}

/** Has the fault begin at a change's first operation, then at its second, until the change gets through before it. */
async function failEachOperation(daemon, disk, client, fault, offset) {
  let refusals = 0;
  for (let first = 1; ; first += first === 1 && STRIDE > 1 ? 1 + offset : STRIDE) {
    disk.fail(fault, first);
    const reply = await client.attempt();
    // What is in memory can be read while the disk is still failing.
    if (!(fault.operations & READS)) await client.check();
    const hasFailed = disk.heal();
    if (reply.status >= 300) {
      checkRefusal(reply, fault);
      refusals++;
    } else if (!hasFailed) {
      return refusals;
    }
    if (fault.lasts) await recovery(daemon);
    await client.check();
    await daemon.restart("SIGKILL");
    if (!(fault.operations & READS)) await client.check();
  }
}

for (const [name, fault] of Object.entries(FAULTS)) {
  labTest(`${name}, at any point of a change, leaves memory and disk as they were`, async ({ daemon, teacher, one }) => {
    const clients = await makeClients({ teacher, one });
    const disk = await failingDiskOf(daemon);
    for (const [i, client] of clients.entries()) {
      assert.ok((await failEachOperation(daemon, disk, client, fault, i)) > 0, `${client.name} was never refused`);
      await client.check();
    }
    checkIntegrity(daemon);
  });
}

labTest("changes that share a commit fail together, and go through afterwards with no restart", async ({ daemon, teacher, one }) => {
  const clients = await makeClients({ teacher, one });
  const disk = await failingDiskOf(daemon);
  const all = (action) => Promise.all(clients.map(action));
  for (let first = 1; first <= 100; first += STRIDE) {
    disk.fail(FULL, first);
    for (const reply of await all((client) => client.attempt())) if (reply.status >= 300) checkRefusal(reply, FULL);
    disk.heal();
    await all((client) => client.check());
    await all((client) => client.advance());
  }
  await daemon.restart("SIGKILL");
  await all((client) => client.check());
  checkIntegrity(daemon);
});

labTest("a log that is torn on its way into the database loses nothing", async ({ daemon, teacher, one }) => {
  const clients = await makeClients({ teacher, one });
  const disk = await failingDiskOf(daemon);
  const all = (action) => Promise.all(clients.map(action));
  for (let first = 2; first <= 11; first += STRIDE) {
    do {
      disk.fail({ operations: COPIES, isFull: true, lasts: true }, first);
      await all((client) => client.advance());
    } while (!disk.heal());
    await daemon.restart("SIGKILL");
    await all((client) => client.check());
  }
  checkIntegrity(daemon);
});

daemonTest("a background run pauses on a full disk, and is saved once there is room", async (daemon) => {
  const chip = await daemon.chip(counter);
  const disk = await failingDiskOf(daemon);
  await chip.post("/start");
  disk.fail(FULL);
  const paused = await eventually(async () => {
    const document = await chip.get();
    return !document.running && document;
  }, "the chip to pause");
  assert.equal(await health(daemon), 503);
  disk.heal();
  await recovery(daemon);
  await eventually(async () => !(await daemon.ok("GET", "/v1/chips")).chips[0].running, "the pause to be saved");
  await daemon.restart("SIGKILL");
  assert.deepEqual(await chip.get(), paused);
});

daemonTest("a start that a full disk has refused is stored when it is sent again", async (daemon) => {
  const chip = await daemon.chip(counter);
  const disk = await failingDiskOf(daemon);
  await chip.post("/step");
  disk.fail(FULL);
  await chip.refused(507, "POST", "/start", { speed: 2 });
  disk.heal();
  await chip.post("/start", { speed: 2 });
  await daemon.restart("SIGKILL");
  assert.equal((await chip.get()).speed, 2);
});

daemonTest("a stop on a failing disk costs the trace, and no change", async (daemon) => {
  const chip = await daemon.chip(toggler);
  const disk = await failingDiskOf(daemon);
  const last = await chip.post("/run", { cycles: 1000 });
  disk.fail(BROKEN);
  await daemon.stop();
  assert.match(daemon.output, /could not be saved/);
  disk.heal();
  await daemon.start();
  assert.deepEqual([await chip.get(), (await chip.get("/trace")).edges], [last, []]);
});

/** The disk fills at the first write of a start, then at a later one, each time on a new copy of `content`. */
async function failEachStart(daemon, content, check) {
  const disk = new FailingDisk(daemon);
  const path = daemon.database;
  await daemon.stop();
  for (let first = 1, hasFailed = true; hasFailed; first += STRIDE > 1 ? 5 * STRIDE : 1) {
    daemon.database = `${path}-${first}`;
    writeFileSync(daemon.database, content);
    disk.fail(FULL, first);
    const refusal = await daemon.start().then(() => undefined, String);
    disk.heal();
    hasFailed = refusal !== undefined;
    if (refusal) {
      assert.match(refusal, /cannot be written: database or disk is full/);
      await daemon.start();
    }
    await check();
    await daemon.stop();
  }
}

daemonTest("a database that could not be created in full is finished at the next start", (daemon) =>
  failEachStart(daemon, "", () => daemon.chip(counter)),
);

daemonTest("an upgrade that meets a full disk is made at the next start, with nothing lost", async (daemon) => {
  const released = new Format("1").read("database.sqlite");
  const contents = (database) =>
    sql(
      { database },
      `SELECT name, hex(eprom) FROM chips JOIN memories ON chip_id = id ORDER BY id;
       SELECT chip_id, name, hex(archive) FROM snapshots ORDER BY chip_id, name`,
    );
  const original = `${daemon.database}-released`;
  writeFileSync(original, released);
  const expected = contents(original);
  await failEachStart(daemon, released, () => assert.equal(contents(daemon.database), expected));
});
