import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

import { binary } from "../../api/support/daemon.mjs";

export const sql = (daemon, statements) =>
  execFileSync("sqlite3", ["-cmd", ".timeout 20000", daemon.database, statements], { encoding: "utf8" }).trim();

export const checkIntegrity = (daemon) =>
  assert.equal(sql(daemon, "PRAGMA integrity_check; PRAGMA foreign_key_check"), "ok");

export function checkRefusedUntouched(daemon, cause) {
  const files = () => ["", "-wal"].map((end) => existsSync(daemon.database + end) && readFileSync(daemon.database + end));
  const before = files();
  const words = ["serve", "--listen", "127.0.0.1:0", "--db", daemon.database];
  const { status, stderr } = spawnSync(binary, words, { encoding: "utf8", timeout: 20_000 });
  assert.equal(status, 1, stderr);
  assert.match(stderr, cause);
  assert.deepEqual(files(), before);
}
