// Names per owner, sharing, and the ways round it that have to stay shut.
import assert from "node:assert/strict";

import { EventStream } from "./support/events.mjs";
import { labTest, makeLab } from "./support/lab.mjs";

const LOOP = " org $100\nloop bra loop\n org $7FE\n fdb loop\n";
const STANDS = { cases: [{ name: "stands", steps: [{ expect: { registers: { pc: 256 } } }] }] };

const share = (chip, shared) => chip.ok("PATCH", "", { shared });

/** The names on every page of a list, read one at a time. */
async function walk(person, plural, query = "") {
  const names = [];
  for (let after = ""; after !== null;) {
    const page = await person.ok("GET", `/${plural}?limit=1&after=${after}${query}`);
    names.push(...page[plural].map(({ name }) => name));
    after = page.next;
  }
  return names;
}

labTest("everyone can have a lab1, and lists hold what the caller can see", async (lab) => {
  const { admin, teacher, one, two, guest } = lab;
  await (await makeLab(admin, "ee202")).one.chip("lab1", undefined, { labels: { week: "1" } });
  for (const person of [two, one, teacher, admin]) await person.chip("lab1", undefined, { labels: { week: "1" } });
  await two.refused(409, "POST", "/chips", { name: "lab1", model: "mc68705p5" });
  await share(await two.chip("a"), { one: "write" });
  await share(teacher.find("lab1"), { "*": "read" });

  assert.deepEqual(await walk(teacher, "chips"), ["admin~lab1", "one~lab1", "lab1", "two~a", "two~lab1"]);
  assert.deepEqual(await walk(one, "chips"), ["lab1", "teacher~lab1", "two~a"]);
  assert.deepEqual(await walk(guest, "chips"), ["teacher~lab1"]);
  assert.deepEqual(await walk(teacher, "chips", "&owner=two"), ["two~a", "two~lab1"]);
  assert.deepEqual(await walk(one, "chips", "&owner=two"), ["two~a"]);
  assert.deepEqual(await walk(one, "chips", "&label=week"), ["lab1", "teacher~lab1"]);
  assert.deepEqual(await walk(admin, "chips", "&label=week:1"), ["lab1", "one~lab1", "teacher~lab1", "two~lab1"]);
  const rights = (await one.ok("GET", "/chips")).chips.map(({ owner, access }) => `${owner} ${access}`);
  assert.deepEqual(rights, ["one owner", "teacher read", "two write"]);

  assert.equal((await one.find("one~lab1").get()).name, "lab1");
  assert.equal((await one.find("two~a").get()).shared, undefined);
  assert.deepEqual((await teacher.find("two~a").get()).shared, { one: "write" });
  assert.equal((await teacher.ok("PATCH", "/chips/two~a", { name: "b" })).name, "two~b");

  assert.deepEqual(await teacher.ok("DELETE", "/chips?label=week"), { deleted: 1 });
  assert.deepEqual(await walk(one, "chips"), ["lab1", "two~b"]);
});

labTest("a hidden chip is answered as a missing one, wherever it is named", async ({ admin, one, two }) => {
  const other = await makeLab(admin, "ee202");
  await two.chip("mine");
  const ask = (person) =>
    Promise.all([
      person.refused(404, "GET", "/chips/one~lab1"),
      person.refused(404, "POST", "/chips", { from: "one~lab1" }),
      person.refused(404, "PUT", "/boards/pair", { chips: ["one~lab1"] }),
      person.refused(404, "POST", "/chips/one~lab1/tests", STANDS),
      person.refused(404, "GET", "/boards/one~alone"),
      person.refused(404, "PUT", "/boards/one~alone", { chips: ["mine"] }),
    ]);
  const missing = [await ask(two), await ask(other.teacher)];
  await one.chip("lab1", LOOP);
  await one.ok("PUT", "/boards/alone", { chips: ["lab1"] });
  assert.deepEqual([await ask(two), await ask(other.teacher)], missing);
  assert.deepEqual(await walk(two, "boards"), []);

  await share(one.find("lab1"), { "*": "write" });
  assert.deepEqual(await ask(other.teacher), missing[1]);
  assert.deepEqual(await walk(other.two, "chips"), []);
});

labTest("a share that cannot be made leaves the old ones, and a copy has none", async ({ admin, one, two }) => {
  await (await makeLab(admin, "ee202")).teacher.enrol("elsewhere", "student");
  const chip = await one.chip("lab1", LOOP);
  assert.deepEqual((await share(chip, { two: "READ" })).shared, { two: "read" });
  const refusal = await chip.refused(422, "PATCH", "", { name: "renamed", shared: { elsewhere: "read" } });
  assert.equal(refusal.field, "shared.elsewhere");
  await chip.refused(400, "PATCH", "", { shared: { two: "owner" } });
  await chip.refused(400, "PATCH", "", { shared: ["two"] });

  await two.refused(403, "PUT", "/boards/pair", { chips: ["one~lab1"] });
  assert.equal((await two.ok("POST", "/chips", { from: "one~lab1", name: "copy" })).name, "copy");
  const { owner, shared } = await two.find("copy").get();
  assert.deepEqual([owner, shared], ["two", {}]);
  await one.refused(404, "GET", "/chips/two~copy");
  await share(chip, null);
  await two.refused(404, "GET", "/chips/one~lab1");
});

labTest("a class watches the instructor's chip, until that is ended for some or for all", async (lab) => {
  const { teacher, one, two, guest } = lab;
  const demo = await teacher.chip("demo", LOOP);
  await share(demo, { "*": "read" });
  const [first, second, third] = await Promise.all(
    [one, two, guest].map((each) => EventStream.open(each.find("teacher~demo"))),
  );
  const own = await EventStream.open(demo);
  const showAndSee = async (a, streams) => {
    await demo.ok("PATCH", "/registers", { a });
    return Promise.all(streams.map((stream) => stream.find("chip", (chip) => chip.registers.a === a)));
  };
  const seen = await showAndSee(1, [first, second, third, own]);
  assert.deepEqual(
    seen.map(({ data }) => data.name),
    ["teacher~demo", "teacher~demo", "teacher~demo", "demo"],
  );

  await teacher.ok("DELETE", "/members/one");
  await showAndSee(2, [second, third]);
  await share(demo, { guest: "read" });
  await showAndSee(3, [third]);
  await teacher.ok("POST", "/members/guest/token");
  await showAndSee(4, [own]);
  const lastSeen = [];
  for (const stream of [first, second, third]) {
    assert.equal(await stream.end, "ended");
    lastSeen.push(stream.events.findLast(({ type }) => type === "chip").data.registers.a);
  }
  assert.deepEqual(lastSeen, [1, 2, 3]);
  own.close();
});

labTest("an instructor who is demoted stops seeing a student's chip", async ({ admin, teacher, one }) => {
  await one.chip("lab1");
  const stream = await EventStream.open(teacher.find("one~lab1"));
  await admin.ok("PATCH", "/members/teacher", { role: "student" });
  assert.equal(await stream.end, "ended");
});

labTest("two students wire their chips of one name together", async ({ daemon, teacher, one, two }) => {
  await one.chip("lab1", LOOP);
  await share(await two.chip("lab1", LOOP), { one: "write" });
  const wiring = { chips: ["lab1", "two~lab1"], wires: [["lab1.PA0", "two~lab1.PB0"]] };
  const { name, chips, wires } = await one.ok("PUT", "/boards/pair", wiring);
  assert.deepEqual({ name, chips, wires }, { name: "pair", ...wiring });
  await daemon.restart();
  assert.deepEqual((await two.ok("GET", "/boards/one~pair")).wires, [["one~lab1.PA0", "lab1.PB0"]]);
  assert.deepEqual((await two.ok("GET", "/boards")).boards, [{ name: "one~pair", chips: ["one~lab1", "lab1"] }]);
  await one.ok("PATCH", "/chips/lab1/pins", { PA0: 0 });
  const theirs = await two.find("lab1").get();
  assert.deepEqual([theirs.pins.PB0, theirs.board], [0, "one~pair"]);
  const trace = await one.ok("GET", "/boards/pair/trace?pins=two~lab1.PB0");
  const { chip, pin, level } = trace.edges.at(-1);
  assert.deepEqual([chip, pin, level], ["two~lab1", "two~lab1.PB0", 0]);

  // Where no owner can stand beside a name, it becomes a part of it.
  const scenario = { cases: [{ name: "stands", steps: [{ chip: "two-lab1", expect: { registers: { pc: 256 } } }] }] };
  assert.equal((await one.ok("POST", "/chips/lab1/tests", scenario)).passed, true);
  const exported = await one.ok("GET", "/boards/pair/export");
  assert.deepEqual((await teacher.ok("POST", "/boards", { import: exported })).chips, ["one-lab1", "two-lab1"]);

  await teacher.ok("PUT", "/boards/one~pair", { chips: ["two~lab1"] });
  assert.deepEqual(await walk(teacher, "boards"), ["one~pair", "pair"]);
  assert.equal((await one.find("lab1").get()).board, undefined);
});

labTest("a board does not open a neighbour's chip, and its owner can take it off", async ({ one, two }) => {
  const own = await one.chip("own", LOOP);
  const lent = await two.chip("lent", LOOP);
  await share(lent, { one: "write" });
  await one.ok("PUT", "/boards/pair", { chips: ["own", "two~lent"] });
  await own.post("/step");
  await one.ok("POST", "/chips/two~lent/snapshots", { name: "early" });
  await one.refused(403, "DELETE", "/boards/pair?with_chips=true");

  const changes = [
    ["POST", "/chips/own/run", { cycles: 10 }],
    ["PATCH", "/chips/own/pins", { PA0: 1 }],
    ["POST", "/chips/own/rewind", { cycle: 0 }],
    ["POST", "/chips/own/step", { count: -1 }],
    ["POST", "/chips/own/snapshots"],
    ["POST", "/chips/own/snapshots/early/restore"],
    ["DELETE", "/chips/own/snapshots/early"],
  ];
  const reads = [
    ["GET", "/chips/own/export"],
    ["GET", "/chips/own/snapshots"],
    ["POST", "/chips/own/tests", STANDS],
    ["GET", "/boards/pair/export"],
    ["GET", "/boards/pair/trace"],
  ];
  await share(lent, { one: "read" });
  for (const request of changes) await one.refused(403, ...request);
  for (const request of reads) await one.ok(...request);
  // The board's owner put their own chip beside this one, so it may be taken along.
  await lent.post("/step");
  await two.refused(403, "POST", "/chips/lent/step", { count: -1 });
  await share(lent, {});
  for (const request of reads) await one.refused(403, ...request);
  await one.refused(404, "PUT", "/boards/pair", { chips: ["own", "two~lent"], wires: [["own.PA0", "two~lent.PA0"]] });
  await own.ok("PATCH", "", { labels: ["old"] });
  await lent.ok("PATCH", "", { labels: ["old"] });
  await one.refused(409, "DELETE", "/chips?label=old");

  await two.refused(403, "PUT", "/boards/one~pair", { chips: ["lent"] });
  await two.refused(403, "DELETE", "/boards/one~pair?with_chips=true");
  await two.ok("DELETE", "/boards/one~pair");
  assert.deepEqual([(await own.get()).owner, (await lent.get()).owner], ["one", "two"]);
});

labTest("each student runs their own chip on an instructor's board", async ({ teacher, one, two }) => {
  const chips = [await one.chip("node", LOOP), await two.chip("node", LOOP)];
  await teacher.ok("PUT", "/boards/network", { chips: ["one~node", "two~node"] });
  await chips[0].post("/run", { cycles: 100 });
  assert.equal((await chips[1].post("/run", { cycles: 100 })).cycles, 200);
  await one.refused(404, "GET", "/chips/two~node");
});

labTest("a failed test's chip is kept for the caller, if they can have chips", async ({ one, two, guest }) => {
  await share(await one.chip("lab1", LOOP), { "*": "read" });
  const failing = { cases: [{ name: "fails", steps: [{ expect: { registers: { pc: 0 } } }] }] };
  await guest.refused(403, "POST", "/chips/one~lab1/tests?keep=true", failing);
  const { kept } = (await two.ok("POST", "/chips/one~lab1/tests?keep=true", failing)).cases[0];
  assert.equal((await two.find(kept.chip).get()).owner, "two");
  assert.deepEqual(await walk(one, "chips"), ["lab1"]);
});
