import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";

import { eventually } from "../api/support/daemon.mjs";
import { labTest } from "../api/support/lab.mjs";
import { burningChip, checkBurning, makeClients, submissionsOf } from "./support/clients.mjs";
import { checkIntegrity } from "./support/database.mjs";
import { STRIDE } from "./support/length.mjs";

const KILLS = 200 / STRIDE;

/** The only failure that may end it is that of the connection. */
async function advanceUntilKilled(client) {
  try {
    for (;;) await client.advance();
  } catch (error) {
    if (!(error instanceof TypeError && error.cause)) throw error;
  }
}

labTest(`${KILLS} kills under mixed load lose nothing acknowledged, and leave nothing half done`, async ({ daemon, teacher, one }) => {
  const clients = await makeClients({ teacher, one });
  const background = await burningChip(one, "background");
  let backgroundCycles = 0;
  for (let round = 0, seed = 1; round < KILLS; round++) {
    await background.post("/start", { speed: 5 });
    await Promise.all(clients.map((client) => client.advance()));
    const load = Promise.all(clients.map(advanceUntilKilled));
    seed = (seed * 48271) % 2147483647;
    await Promise.race([load, sleep(seed % 60)]);
    await daemon.stop("SIGKILL");
    await load;
    await daemon.start();

    await Promise.all(clients.map((client) => client.checkInDoubt()));
    assert.ok((await background.get()).running);
    await background.post("/stop");
    const cycles = await checkBurning(background);
    assert.ok(cycles >= backgroundCycles);
    backgroundCycles = cycles;
  }
  await eventually(async () => (await submissionsOf(one)).every(({ status }) => status === "graded"), "every grade");
  checkIntegrity(daemon);
});
