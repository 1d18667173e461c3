import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { binary, eventually } from "./support/daemon.mjs";
import { EventStream } from "./support/events.mjs";
import { counter, toggler } from "./support/firmware.mjs";
import { daemonTest } from "./support/suite.mjs";

const sql = (daemon, statement) => execFileSync("sqlite3", [daemon.database, statement], { encoding: "utf8" }).trim();
const serve = (...words) => spawnSync(binary, ["serve", ...words], { encoding: "utf8", timeout: 20_000 });

daemonTest("a chip is as it was left, after a clean stop and after a kill", async (daemon) => {
  const chip = await daemon.chip(toggler, { seed: 3, labels: { lab: "é" }, ttl: "1h" });
  await chip.ok("PATCH", "/pins", { PB0: 1, PB1: "1.2V" });
  await chip.ok("PATCH", "/pins?at=5000", { PB2: 0 });
  await chip.post("/run", { cycles: 1000 });
  const look = () => Promise.all(["", "/pins", "/memory/0?length=2048", "/source"].map((path) => chip.get(path)));
  const trace = await chip.get("/trace");
  let before = await look();
  await daemon.restart();
  assert.deepEqual([await look(), await chip.get("/trace")], [before, trace]);

  await chip.post("/run", { cycles: 18 });
  before = await look();
  await daemon.restart("SIGKILL");
  assert.deepEqual(await look(), before);
  const after = await chip.get("/trace");
  assert.deepEqual([after.edges, after.dropped], [[], trace.edges.length + 2]);
});

daemonTest("EPROM, MOR and standby RAM can be read with the sqlite3 shell", async (daemon) => {
  const p5 = await daemon.chip(counter);
  await p5.ok("PUT", "/mor", { value: 0x47 });
  const u4 = await daemon.chip(undefined, { model: "mc68701u4" });
  await u4.ok("PUT", "/memory/0x40", { data: "BEEF" });
  const column = (what, chip) => sql(daemon, `SELECT ${what} FROM memories JOIN chips ON id = chip_id WHERE name = '${chip.name}'`);
  assert.equal(column("hex(substr(eprom, -2)), mor", p5), "0100|71");
  assert.equal(column("hex(substr(standby_ram, 1, 2)), length(standby_ram)", u4), "BEEF|32");
});

daemonTest("a background run resumes, in a new epoch only after a crash", async (daemon) => {
  const chip = await daemon.chip(counter);
  const { epoch } = await chip.post("/start", { speed: 2 });
  const stream = await EventStream.open(chip);
  const { data } = await stream.find("chip", (document) => document.cycles > 0);
  await daemon.restart();
  assert.equal(await stream.end, "ended");
  const resumed = await chip.get();
  assert.deepEqual([resumed.running, resumed.speed, resumed.epoch], [true, 2, epoch]);
  assert.ok(resumed.cycles >= data.cycles);

  await daemon.restart("SIGKILL");
  const saved = async () => (await daemon.ok("GET", "/v1/chips")).chips[0];
  const { cycles } = await saved();
  await eventually(async () => (await saved()).cycles > cycles, "a checkpoint, with no request naming the chip");
  assert.equal((await chip.post("/stop")).epoch, epoch + 1);
  await daemon.restart("SIGKILL");
  assert.equal((await chip.get()).epoch, epoch + 1);
});

daemonTest("a change that cannot be written is refused, and changes nothing", async (daemon) => {
  const chip = await daemon.chip(counter);
  daemon.launcher = ["prlimit", "--fsize=200000:unlimited"];
  await daemon.restart();
  let last = await chip.get();
  let reply;
  while ((reply = await chip.request("POST", "/step")).status === 200) last = reply.body;
  assert.ok([503, 507].includes(reply.status), reply.body.detail);
  assert.deepEqual(await chip.get(), last);

  execFileSync("prlimit", ["--fsize=unlimited", `--pid=${daemon.pid}`]);
  assert.ok((await chip.post("/step")).cycles > last.cycles);
});

daemonTest("a second daemon on the same file is refused, under any name for it", async (daemon) => {
  const link = join(daemon.folder, "link.db");
  symlinkSync(daemon.database, link);
  for (const path of [daemon.database, link]) {
    const second = serve("--listen", "127.0.0.1:0", "--db", path);
    assert.deepEqual([second.status, /in use by another mcud/.test(second.stderr)], [1, true]);
  }
  await daemon.chip();
});

daemonTest("a file that is not this version's database is refused untouched", async (daemon) => {
  await daemon.stop();
  sql(daemon, "PRAGMA user_version = 999");
  const [foreign, text] = [join(daemon.folder, "foreign.db"), join(daemon.folder, "notes.txt")];
  execFileSync("sqlite3", [foreign, "CREATE TABLE recipes (name)"]);
  writeFileSync(text, "These are somebody's notes.\n".repeat(100));
  for (const [path, cause] of [
    [daemon.database, /newer mcud/],
    [foreign, /another program/],
    [text, /not a database/],
  ]) {
    const before = readFileSync(path);
    assert.match(serve("--listen", "127.0.0.1:0", "--db", path).stderr, cause);
    assert.deepEqual(readFileSync(path), before);
  }
});

daemonTest("the default database is in the user's data directory, and only loopback is served", async (daemon) => {
  const env = { ...process.env, HOME: daemon.folder, XDG_DATA_HOME: "", MCUD_LISTEN: "localhost:0" };
  const child = spawn(binary, ["serve"], { env });
  const [output] = await once(child.stdout, "data");
  child.kill("SIGINT");
  assert.deepEqual(await once(child, "close"), [0, null]);
  const path = /database (.*)/.exec(output)[1];
  assert.ok(path.endsWith("/.local/share/mcud/mcud.db") && existsSync(path));
  assert.match(serve("--listen", "0.0.0.0:0", "--db", path).stderr, /not a loopback address/);
  assert.equal(serve("--lisen", "x").status, 2);
});
