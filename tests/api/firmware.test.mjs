import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

import { counter, p5 } from "./support/firmware.mjs";
import { daemonTest } from "./support/suite.mjs";

const workload = (name) => fileURLToPath(new URL(`../workloads/${name}`, import.meta.url));
const recorded = JSON.parse(readFileSync(workload("expected.json")));

/** Runs a tool in the daemon's folder, and gives the bytes of the file "out" that it writes. */
function produce(daemon, command, ...words) {
  execFileSync(command, words, { cwd: daemon.folder, stdio: "pipe" });
  return readFileSync(join(daemon.folder, "out"));
}

/** The first pass of a compute workload, against what MAME recorded. */
async function assertFirstPass(chip) {
  const [{ cycles, regs }] = recorded[`${(await chip.get()).model}-compute`];
  const reached = await chip.post("/run", { cycles: 100_000, until: { pc: regs.pc } });
  assert.deepEqual([reached.cycles, reached.registers], [cycles, regs]);
}

daemonTest("what dasm assembles and srec_cat converts loads and runs", async (daemon) => {
  for (const [model, origin] of [
    ["mc68705p5", "0x100"],
    ["mc68701u4", "0xF000"],
  ]) {
    const chip = await daemon.chip(undefined, { model });
    const binary = produce(daemon, "dasm", workload(`${model}-compute.asm`), "-f3", "-oout");
    writeFileSync(join(daemon.folder, "image"), binary);
    const convert = (...format) => produce(daemon, "srec_cat", "image", "-binary", "-offset", origin, "-o", "out", ...format);
    const source = readFileSync(workload(`${model}-compute.asm`));
    const files = { bin: binary, srec: convert("-address-length=4"), ihex: convert("-intel"), asm: source };
    for (const [format, file] of Object.entries(files)) {
      const reply = await chip.ok("PUT", "/firmware", file);
      assert.deepEqual([reply.loaded.format, reply.cycles, reply.warnings], [format, 0, []]);
      await assertFirstPass(chip);
    }
  }
});

daemonTest("what crasm assembles loads and runs", async (daemon) => {
  const source = [" cpu 6801", " output scode", " code", " * = $F000", "go ldaa #12", " ldab #11", " mul", "halt bra halt"];
  writeFileSync(join(daemon.folder, "a.asm"), [...source, " * = $FFFE", " dw go", " code", ""].join("\n"));
  const chip = await daemon.chip(produce(daemon, "crasm", "-o", "out", "a.asm"), { model: "mc68701u4" });
  const done = await chip.post("/step", { count: 3 });
  assert.deepEqual([done.registers.a, done.registers.b, done.cycles], [0, 132, 14]);
});

daemonTest("a whole-chip dump loads, without what it holds for I/O and RAM", async (daemon) => {
  const file = workload("mc68705p5-compute.s19");
  const dump = produce(daemon, "srec_cat", file, "-fill", "0", "0", "0x800", "-o", "out", "-binary");
  dump.fill("junk", 0, 0x80);
  const chip = await daemon.chip();
  const { loaded } = await chip.ok("POST", "/firmware", dump);
  const span = (start, end) => ({ start, end });
  assert.deepEqual(loaded.ranges, [span(0x80, 0x784), span(0x7f8, 0x7ff)]);
  assert.deepEqual([loaded.bytes, loaded.skipped], [1805, [span(0, 0x7f), span(0x785, 0x7f7)]]);
  await assertFirstPass(chip);

  dump.fill("a bootstrap ROM", 0x785, 0x7f8);
  await chip.ok("PUT", "/firmware", dump);
  assert.equal(await chip.memory(0x785), "61");
  assert.deepEqual((await chip.request("GET", "/firmware?format=bin")).bytes, dump.fill(0, 0, 0x80));
});

daemonTest("a refused file names the cause, and the old firmware stays", async (daemon) => {
  const chip = await daemon.chip(counter);
  const before = await chip.post("/run", { cycles: 100 });
  const refused = (status, file, query = "") => chip.refused(status, "PUT", `/firmware${query}`, file);
  const badSum = await refused(400, "S10401009D5D\nS10401019D5D\n");
  assert.deepEqual([badSum.line, /checksum/.test(badSum.detail)], [2, true]);
  assert.match((await refused(400, "S10401009D5DS10401019D5C")).detail, /-T/);
  assert.match((await refused(400, "")).detail, /empty/);
  assert.match((await refused(422, readFileSync(workload("mc68701u4-idle.s19")))).detail, /\$F000.*\$0?080-\$0?784/);
  assert.match((await refused(422, Buffer.from([1, 2]), "?address=0x10")).detail, /\$0?010.*none in the chip's ROM/);
  await refused(422, Buffer.alloc(4096, 0x9d));
  await refused(422, "\torg $900\n\tnop\n");
  const { errors } = await refused(422, p5("\tmul", "\tbra strat"));
  assert.deepEqual(
    errors.map((error) => [error.file, error.line]),
    [
      ["main.asm", 3],
      ["main.asm", 4],
    ],
  );
  assert.match(errors[1].hint, /start/);
  assert.deepEqual(await chip.get(), before);
  assert.equal(await chip.memory(0x100, 2), "3C40");
});

daemonTest("an erased reset vector loads with a warning, and zeros over RAM are skipped", async (daemon) => {
  const chip = await daemon.chip();
  const reply = await chip.ok("PUT", "/firmware", "S10500100000EA\nS10401009D5D\n");
  assert.deepEqual(reply.loaded.skipped, [{ start: 0x10, end: 0x11 }]);
  assert.match(reply.warnings.join(), /reset vector/);
  assert.match((await chip.ok("PUT", "/firmware", "\torg $100\n\tnop\n")).warnings.join(), /reset vector/);
});

daemonTest("firmware reads back in each format, patches included, unless it is secured", async (daemon) => {
  const chip = await daemon.chip(counter);
  const twin = await daemon.chip();
  await chip.ok("PUT", "/memory/0x300", { data: "C0DE" });
  for (const path of ["/firmware", "/firmware?format=ihex", "/firmware?format=bin", "/disassembly?format=asm"]) {
    await twin.post("/eprom/erase");
    await twin.ok("PUT", "/firmware", (await chip.request("GET", path)).bytes);
    assert.equal(await twin.memory(0x80, 1920), await chip.memory(0x80, 1920), path);
  }
  await chip.ok("PUT", "/mor", { fields: { SNM: 1 } });
  assert.equal((await chip.refused(403, "GET", "/firmware")).code, "secured");
  assert.equal(await chip.memory(0x300, 2), "C0DE");
});

daemonTest("programming only raises bits, and verifying writes nothing", async (daemon) => {
  const chip = await daemon.chip();
  const send = (route, ...bytes) => chip.post(`/eprom/${route}?address=0x200`, Buffer.from(bytes));
  assert.equal((await send("program", 0x0f, 0x01)).verified, true);
  const { verified, mismatches } = await send("program", 0xf0, 0x03);
  assert.deepEqual([verified, mismatches], [false, [{ address: 0x200, expected: 0xf0, actual: 0xff }]]);
  assert.equal((await send("verify", 0xff, 0x07)).verified, false);
  assert.equal(await chip.memory(0x200, 2), "FF03");
  await chip.post("/eprom/erase");
  assert.equal(await chip.memory(0x200, 2), "0000");
});

daemonTest("source with includes is assembled, and stays with the chip", async (daemon) => {
  const files = { "A.ASM": p5(" $include 'regs.inc'", "here\tlda #TEN", "\tbra here"), "REGS.INC": "TEN equ 10\n" };
  const chip = await daemon.chip();
  await chip.ok("PUT", "/firmware?dialect=pe", { main: "A.ASM", files });
  await daemon.restart("SIGKILL");
  assert.equal(await chip.memory("here", 2), "A610");
  const source = await chip.get("/source");
  assert.deepEqual([source.dialect, source.main, source.files], ["pe", "A.ASM", files]);
  assert.deepEqual(source.lines[0], { file: "A.ASM", line: 4, address: 0x100, size: 2 });
  const { instructions } = await chip.get("/disassembly?count=2");
  assert.deepEqual([instructions[1].bytes, instructions[1].cycles, instructions[1].line], ["20FC", 4, 5]);

  const outside = await chip.refused(422, "PUT", "/firmware", `\tinclude "${daemon.database}"\n`);
  assert.match(outside.detail, /mcud\.db/);
  await chip.ok("PUT", "/firmware", "S10401009D5D\n");
  await chip.refused(404, "GET", "/source");
});

daemonTest("POST /v1/assemble needs no chip, and only warns of addresses outside the map", async (daemon) => {
  const assemble = (query, source) => daemon.ok("POST", `/v1/assemble?model=mc68705p5${query}`, source);
  const result = await assemble("", counter);
  assert.deepEqual(result.image[0], { address: 0x100, data: "3C4020FC" });
  assert.deepEqual([result.symbols.loop, result.warnings], [0x100, []]);
  assert.match(result.listing, /inc \$40/);
  assert.match(await assemble("&format=srec", "\torg $100\n\tnop\n"), /^S10401009D5D$/m);
  assert.ok((await assemble("", "\torg $900\n\tnop\n")).warnings.some((warning) => /\$0?900/.test(warning.message)));
  await daemon.refused(400, "POST", "/v1/assemble", counter);
});
