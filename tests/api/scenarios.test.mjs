import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

import { Chip, binary, eventually } from "./support/daemon.mjs";
import { counter, p5, toggler } from "./support/firmware.mjs";
import { daemonTest } from "./support/suite.mjs";

const scenario = (source, ...cases) => ({
  name: "suite",
  model: "mc68705p5",
  firmware: { text: source },
  cases: cases.map((steps) => ({ steps })),
});

const passing = [{ wait: { pin: "PA0", level: 1 } }];
/** The toggler's PA0 rises in cycle 19. */
const failing = [{ run: 13 }, { expect: { pins: { PA0: 0 }, for: "1ms" } }];
const endless = { ...scenario(counter, [{ wait: { pc: 0x200, within: "200h" } }]), timeout: "1h" };

const examples = fileURLToPath(new URL("../scenarios", import.meta.url));

daemonTest("a failure explains itself", async (daemon) => {
  const text = `model: mc68705p5
firmware: ${JSON.stringify({ text: p5("\tlda $50", "loop\tbra loop") })}
cases:
  - {name: good, steps: [{expect: {state: active}}]}
  - name: bad
    steps:
      - run: 8
      - expect:
          registers: {a: 1}
`;
  const { passed, counts, cases } = await daemon.ok("POST", "/v1/tests", text);
  assert.deepEqual([passed, counts], [false, { passed: 1, failed: 1, error: 0 }]);
  assert.deepEqual(cases[0], { name: "good", status: "passed", line: 4, cycles: 0, seconds: 0 });
  const { diagnostics, vcd, ...failure } = cases[1].failure;
  assert.deepEqual(failure, {
    message: "Register a is 0 ($00), but should be 1 ($01).",
    line: 9,
    step: "expect",
    expected: "1 ($01)",
    actual: "0 ($00)",
    cycle: 8,
    pc: 0x102,
    source: { file: "main.asm", line: 4, text: "loop\tbra loop" },
  });
  assert.deepEqual(diagnostics.map(({ code, line }) => [code, line]), [["uninitialized-read", 3]]);
  assert.match(vcd, /\$var wire 1 \S+ PA0/);
  assert.deepEqual((await daemon.ok("GET", "/v1/chips")).chips, []);
});

daemonTest("fail, filter and format shape the reply", async (daemon) => {
  const body = scenario(toggler, passing, failing);
  const loud = await daemon.request("POST", "/v1/tests?fail=true", body);
  assert.equal(loud.status, 422);
  assert.deepEqual(loud.body, await daemon.ok("POST", "/v1/tests", body));
  assert.equal((await daemon.ok("POST", "/v1/tests?fail=true&filter=case+1", body)).passed, true);
  assert.equal((await daemon.refused(422, "POST", "/v1/tests?filter=none", body)).field, "filter");

  writeFileSync(join(daemon.folder, "a.json"), JSON.stringify(body));
  const local = spawnSync(resolve(binary), ["test", "a.json", "--junit", "-"], { cwd: daemon.folder, encoding: "utf8" });
  const served = await daemon.request("POST", "/v1/tests?format=junit", body);
  assert.equal(served.headers.get("content-type"), "application/xml");
  assert.equal(served.body, local.stdout.replaceAll(' file="a.json"', "").replaceAll("a.json:", "line "));
});

daemonTest("an unusable scenario is refused with its line, and no file is opened", async (daemon) => {
  const misspelt = await daemon.refused(400, "POST", "/v1/tests", "example: blink\ncases:\n  - steps:\n      - wiat: 1");
  assert.deepEqual([misspelt.line, misspelt.code], [4, "unknown-field"]);
  assert.equal((await daemon.refused(400, "POST", "/v1/tests", scenario(counter, [{ run: 1 }]))).code, "checks-nothing");
  await daemon.refused(400, "POST", "/v1/tests", "");
  await daemon.refused(413, "POST", "/v1/tests", { ...scenario(toggler, passing), seeds: 10001 });

  const file = join(daemon.folder, "a.asm");
  writeFileSync(file, toggler);
  for (const firmware of [file, { file }, { text: `\tinclude "${file}"\n` }])
    await daemon.refused(422, "POST", "/v1/tests", { ...scenario("", passing), firmware });
});

daemonTest("a failed chip is kept, and can be rewound", async (daemon) => {
  const body = scenario(toggler, passing, [{ run: 6 }, { set: { PB0: 1 } }, { run: 7 }, failing[1]]);
  const { cases } = await daemon.ok("POST", "/v1/tests?keep=true", body);
  assert.equal(cases[0].kept, undefined);
  assert.equal(cases[1].failure.cycle, 19);
  await daemon.restart("SIGKILL");
  const chip = new Chip(daemon, cases[1].kept.chip);
  const kept = await chip.get();
  assert.deepEqual([kept.cycles, kept.pins.PA0, kept.labels, kept.ttl], [20, 1, ["failed-test"], "3600s"]);
  assert.equal((await chip.get("/trace?pins=PA0")).edges.at(-1).cycle, 19);
  assert.equal((await chip.get("/source")).main, "main.asm");
  assert.equal((await chip.post("/rewind", { cycle: 8 })).pins.PB0, 1);
  assert.equal((await chip.post("/rewind", { cycle: 0 })).pins.PB0, "z");

  const many = await daemon.ok("POST", "/v1/tests?keep=true", { ...scenario(toggler, failing), seeds: 10 });
  assert.equal(many.cases.filter((each) => each.kept).length, 8);
});

daemonTest("a scenario runs on copies of a chip with its devices, and leaves that alone", async (daemon) => {
  await daemon.ok("POST", "/v1/chips", { example: "traffic-lights", name: "mine" });
  const chip = new Chip(daemon, "mine");
  await chip.post("/breakpoints", { pc: "halt" });
  const before = await chip.post("/run", { time: "1s" });
  const report = await chip.post("/tests", readFileSync(join(examples, "traffic-lights.yaml")));
  assert.deepEqual(report.counts, { passed: 3, failed: 0, error: 0 });
  assert.deepEqual(await chip.get(), before);

  await chip.ok("PUT", "/firmware", counter);
  assert.equal((await chip.post("/tests", { cases: [{ steps: [{ wait: { pin: "PB2", level: 0 } }] }] })).passed, false);
  await daemon.refused(404, "POST", "/v1/chips/none/tests", { cases: [{ steps: passing }] });
});

daemonTest("on a board, all chips are copied and kept", async (daemon) => {
  await daemon.ok("POST", "/v1/boards", { example: "serial-link", name: "link" });
  const steps = [{ run: "10ms" }, { expect: { serial: "2" } }, { chip: "a", expect: { serial: "2" } }];
  const [{ failure, kept }] = (await daemon.ok("POST", "/v1/chips/link-b/tests?keep=true", { cases: [{ steps }] })).cases;
  assert.equal(failure.chip, "a");
  assert.equal(kept.chip, `${kept.board}-a`);
  assert.equal(failure.vcd.match(/\bP24 \$end/g).length, 2);
  assert.equal((await daemon.ok("GET", `/v1/boards/${kept.board}`)).wires.length, 2);
});

/** Whether any of the daemon's threads is at work. */
const isBusy = ({ pid }) =>
  readdirSync(`/proc/${pid}/task`).some((thread) => /\) R /.test(readFileSync(`/proc/${pid}/task/${thread}/stat`, "utf8")));

daemonTest("endless tests hold nobody up, and end with their clients or the daemon", async (daemon) => {
  const abort = new AbortController();
  const start = (options) => daemon.request("POST", "/v1/tests", endless, options);
  const abandoned = Array.from({ length: 8 }, () => start({ signal: abort.signal }).catch(({ name }) => name));
  await eventually(() => isBusy(daemon), "the tests to start");
  assert.equal((await daemon.ok("POST", "/v1/tests", scenario(toggler, passing))).passed, true);
  assert.equal((await (await daemon.chip(counter)).post("/run", { cycles: 1e7 })).cycles, 1e7);
  abort.abort();
  assert.deepEqual(new Set(await Promise.all(abandoned)), new Set(["AbortError"]));
  await eventually(() => !isBusy(daemon), "the tests to end");

  const last = start();
  await eventually(() => isBusy(daemon), "the test to start");
  await daemon.ok("POST", "/v1/tests", scenario(toggler, passing));
  await daemon.stop();
  assert.equal((await last).status, 503);
});

const VALIDATE = `
import json, sys, jsonschema, yaml
schema, texts = json.load(sys.stdin)
jsonschema.Draft7Validator.check_schema(schema)
print(json.dumps([jsonschema.Draft7Validator(schema).is_valid(yaml.safe_load(text)) for text in texts]))
`;

daemonTest("a validator agrees with the daemon about the shape of scenarios", async (daemon) => {
  const good = readdirSync(examples).map((name) => readFileSync(join(examples, name), "utf8"));
  const bad = [{ wiat: {} }, { run: 1, reset: null }, { expect: { for: 1 } }, { measure: { pin: "PA0", edges: 1 } }, { expect: { state: "asleep" } }]
    .map((step) => JSON.stringify(scenario(toggler, [step, ...passing])));
  const input = JSON.stringify([await daemon.ok("GET", "/v1/scenario-schema"), [...good, ...bad]]);
  const { stdout, stderr } = spawnSync("/usr/bin/python3", ["-c", VALIDATE], { input, encoding: "utf8" });
  assert.equal(stderr, "");
  assert.deepEqual(JSON.parse(stdout), [...good.map(() => true), ...bad.map(() => false)]);
  for (const text of bad) await daemon.refused(400, "POST", "/v1/tests", text);
});
