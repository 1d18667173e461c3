import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";

export const sql = (daemon, statements) =>
  execFileSync("sqlite3", ["-cmd", ".timeout 20000", daemon.database, statements], { encoding: "utf8" }).trim();

export const checkIntegrity = (daemon) =>
  assert.equal(sql(daemon, "PRAGMA integrity_check; PRAGMA foreign_key_check"), "ok");
