// Walks the route table, which /openapi.json is made from, with every kind of caller.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { Daemon } from "./support/daemon.mjs";
import { ANSWERS, CALLERS, furnish, ROUTES } from "./support/intended-access.mjs";
import { AUTH, makeLab, Person } from "./support/lab.mjs";

const TESTS_TOKEN = "the-same-on-every-daemon-of-a-farm";
const NO_QUOTAS = { chips: null, running: null, streams: null };

const daemon = new Daemon();
let callers, world;

before(async () => {
  const tokenFile = join(daemon.folder, "tests-token");
  writeFileSync(tokenFile, `${TESTS_TOKEN}\n`);
  daemon.flags = [...AUTH.flags, "--test-token-file", tokenFile];
  await daemon.start();
  const { admin, teacher, one, two, guest } = await makeLab(Person.admin(daemon), "ee201", NO_QUOTAS);
  const revoked = await teacher.enrol("revoked", "instructor");
  await teacher.ok("DELETE", "/members/revoked");
  callers = {
    nobody: new Person(daemon, "ee201", {}),
    revoked,
    farm: Person.withToken(daemon, "ee201", TESTS_TOKEN),
    outsider: (await makeLab(admin, "ee202")).teacher.in("ee201"),
    viewer: guest,
    student: two,
    watcher: await teacher.enrol("watcher", "viewer"),
    reader: await teacher.enrol("reader", "student"),
    writer: await teacher.enrol("writer", "student"),
    owner: one,
    instructor: teacher,
    admin,
  };
  assert.deepEqual(Object.keys(callers), CALLERS);
  world = await furnish(callers);
});
after(() => daemon.close());

/** Each operation with each caller, and the status that is intended: 0 for a success. */
function* pairs() {
  for (const operation of daemon.contract.operations) {
    const row =
      daemon.contract.operations.find(({ operationId }) => operationId === operation["x-same-as"]) ?? operation;
    const [audience, details = {}] = ROUTES[`${row.method} ${row.path}`] ?? [];
    assert.ok(audience, `${row.method} ${row.path} needs a line in tests/api/support/intended-access.mjs`);
    for (const [index, name] of CALLERS.entries()) {
      yield { operation, details, name, intended: ANSWERS[audience].statuses[index] };
    }
  }
}

async function send({ method, path }, details, name) {
  const person = callers[name];
  const given = { ...world, ...(await details.prepare?.({ ...world, caller: person })) };
  const filled = path.replace(
    /{(\w+)}/g,
    (_, key) => given[details[key] ?? key] ?? assert.fail(`no ${key} for ${path}`),
  );
  const target = filled.replace(/^\/v1\/(?!labs\/)/, "/v1/labs/ee201/") + (details.query ?? "");
  const body = typeof details.body === "function" ? details.body(given) : details.body;
  // The header makes the caller one from outside, whom /metrics tells from a program on the daemon's machine.
  const headers = { ...person.headers, "x-forwarded-for": "192.0.2.1" };
  if (!path.endsWith("/events")) return daemon.request(method, target, body, { headers });
  const response = await fetch(daemon.url + target, { headers });
  await response.body.cancel();
  return response;
}

test("every route states the role that is intended, and no intention is left over", () => {
  const rows = daemon.contract.operations.filter((operation) => !operation["x-same-as"]);
  const stated = rows.map((row) => [`${row.method} ${row.path}`, row["x-role"]]);
  const intended = Object.entries(ROUTES).map(([route, [audience]]) => [route, ANSWERS[audience].role]);
  assert.deepEqual(Object.fromEntries(stated), Object.fromEntries(intended));
});

test("those who may not are refused, and change nothing", async () => {
  const contents = () => callers.admin.ok("GET", "/export");
  const before = await contents();
  for (const { operation, details, name, intended } of pairs()) {
    if (!intended) continue;
    const reply = await send(operation, { ...details, prepare: undefined }, name);
    assert.equal(reply.status, intended, `${operation.method} ${operation.path} by ${name}: ${reply.bytes}`);
  }
  assert.deepEqual(await contents(), before);
});

test("those who may succeed", async () => {
  for (const { operation, details, name, intended } of pairs()) {
    if (intended) continue;
    const reply = await send(operation, details, name);
    assert.ok(reply.status < 300, `${operation.method} ${operation.path} by ${name}: ${reply.status} ${reply.bytes}`);
    await details.undo?.(world);
  }
});
