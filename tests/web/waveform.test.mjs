import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { button, pageTest, seeText, settlesAt } from "./support/browser.mjs";
import {
  COUNTER,
  FAST_TOGGLE,
  createChip,
  openChip,
  program,
  seeRegister,
  showChip,
} from "./support/chips.mjs";
import { readLane } from "./support/lanes.mjs";

const seeLane = (page, pin, shapes) => settlesAt(() => readLane(page, pin), shapes.join());

async function holdPB0(chip, level) {
  await chip.ok("PATCH", "/pins", { PB0: level });
  await chip.post("/run", { cycles: 1000 });
}

pageTest("the past comes from the trace and the present from the stream", async ({ page, daemon }) => {
  const chip = await createChip(daemon, COUNTER);
  for (const level of ["z", 1, 0]) await holdPB0(chip, level);
  await showChip(page);
  await seeLane(page, "PB0", ["floating", "high", "low"]);
  for (const level of [1, "z"]) await holdPB0(chip, level);
  await seeLane(page, "PB0", ["floating", "high", "low", "high", "floating"]);
});

pageTest("a pin that is still busy is above one that was busy at the start", async ({ page, daemon }) => {
  const setUp = [" lda #$FF", " sta DDRA", " sta DDRB", " ldx #20", "burst com PORTA", " decx", " bne burst"];
  const chip = await createChip(daemon, program(...setUp, "loop com PORTB", " bra loop"));
  await chip.post("/run", { cycles: 1000 });
  await showChip(page);
  const names = page.getByRole("group", { name: "Lanes" }).locator("li p");
  await settlesAt(async () => (await names.allTextContents()).join(), /^(PB\d,){8}PA0,/);
});

pageTest("contention is told from floating", async ({ page, daemon }) => {
  const chip = await openChip({ page, daemon }, program(" clr PORTB", " lda #1", " sta DDRB", " bra *"));
  for (const level of ["z", 1]) await holdPB0(chip, level);
  await page.getByLabel("Span").selectOption({ label: "5 ms" });
  await seeLane(page, "PB0", ["low", "contention"]);
  await seeLane(page, "PB1", ["floating"]);
});

pageTest("new firmware starts the waveform afresh", async ({ page, daemon }) => {
  const chip = await openChip({ page, daemon }, COUNTER);
  for (const level of [1, 0]) await holdPB0(chip, level);
  await seeLane(page, "PB0", ["high", "low"]);
  await chip.ok("PUT", "/firmware", COUNTER);
  await holdPB0(chip, 1);
  await seeLane(page, "PB0", ["high"]);
});

pageTest("edges that the stream skipped or the trace dropped show as a gap", async ({ page, daemon }) => {
  const seeGapThenEdges = async () => {
    await page.getByLabel("Span").selectOption({ label: "20 s" });
    await settlesAt(() => readLane(page, "PA0"), /gap/);
    await page.getByLabel("Span").selectOption({ label: "Automatic" });
    await settlesAt(() => readLane(page, "PA0"), /(high,low,){5}/);
  };
  const chip = await openChip({ page, daemon }, FAST_TOGGLE);
  await chip.post("/run", { time: "15s" });
  await chip.post("/run", { cycles: 500 });
  await seeGapThenEdges();
  await page.reload();
  await seeGapThenEdges();
});

pageTest("more edges than pixels show as a band", async ({ page, daemon }) => {
  const chip = await openChip({ page, daemon }, FAST_TOGGLE);
  await chip.post("/run", { time: "20ms" });
  await page.getByLabel("Span").selectOption({ label: "100 ms" });
  await seeLane(page, "PA0", ["busy", (await chip.get()).pins.PA0 ? "high" : "low"]);
});

pageTest("the trace downloads as VCD", async ({ page, daemon }) => {
  await openChip({ page, daemon }, COUNTER);
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Download VCD" }).click(),
  ]);
  assert.equal(download.suggestedFilename(), "demo.vcd");
  assert.match(readFileSync(await download.path(), "utf8"), /\$var wire 1 \S+ PA0 \$end/);
});

/** PA0 rises at $104 and falls at $106, every 18 cycles. */
async function openToggling(context) {
  const chip = await openChip(context, FAST_TOGGLE);
  await chip.post("/run", { cycles: 90 });
  await context.page.getByLabel("Span").selectOption({ label: "100 µs" });
  await settlesAt(() => readLane(context.page, "PA0"), /(high,low,){4}/);
  return chip;
}

pageTest("cursors measure a period, and the view zooms and pans", async ({ page, daemon }) => {
  await openToggling({ page, daemon });
  await button(page, "Cursors").click();
  const [a, b] = ["A", "B"].map((name) => page.getByRole("slider", { name: `Cursor ${name}` }));
  await b.dragTo(a);
  for (let edge = 0; edge < 2; edge++) await b.press("ArrowRight");
  await seeText(page, "18.00 µs · 18 cycles · 55.556 kHz");

  const left = async () => Math.round((await b.boundingBox()).x);
  const before = await left();
  const plot = page.getByRole("img", { name: /level over time/ });
  await plot.dragTo(plot, { sourcePosition: { x: 200, y: 40 }, targetPosition: { x: 100, y: 40 } });
  await settlesAt(async () => Math.abs(before - 100 - (await left())) <= 1, true);
  await button(page, "Zoom in").click();
  await settlesAt(() => readLane(page, "PA0"), /^(low,)?(high,low,){2}high(,low)?(,high)?$/);

  await button(page, "Buses").click();
  await seeText(page.getByRole("group", { name: "Lanes" }), "PA×8");
});

pageTest("a click on an edge rewinds to the instruction that made it", async ({ page, daemon }) => {
  const chip = await openToggling({ page, daemon });
  const fall = (await chip.get("/trace?pins=PA0")).edges.filter(({ level }) => level === 0).at(2);
  const plot = page.getByRole("img", { name: /level over time/ });
  await plot.click({ position: { x: ((await plot.boundingBox()).width * fall.cycle) / 100, y: 12 } });
  await settlesAt(async () => (await chip.get()).cycles < fall.cycle, true);
  await seeRegister(page, "pc", "$106");
  assert.ok(fall.cycle - (await chip.get()).cycles < 7);
  await page.locator(".current-line").getByText("bclr").waitFor();
});

pageTest("another chip of the board has lanes on the same time axis", async ({ page, daemon }) => {
  const other = await daemon.chip(FAST_TOGGLE, { name: "other", clock_hz: 2_000_000 });
  const chip = await createChip(daemon, COUNTER);
  // The board's time begins at another cycle on each chip.
  await chip.post("/run", { cycles: 10 });
  const { cycles: origin } = await chip.get();
  await daemon.ok("PUT", "/v1/boards/pair", { chips: ["other", "demo"], wires: [] });
  await showChip(page);
  await chip.post("/run", { cycles: 70 });
  await page.getByLabel("Span").selectOption({ label: "100 µs" });
  await settlesAt(() => readLane(page, "other.PA0"), /high,low,high/);

  const { edges } = await daemon.ok("GET", "/v1/boards/pair/trace?pins=other.PA0");
  const fallMicroseconds = origin + edges.findLast(({ level }) => level === 0).time_ns / 1000;
  const plot = page.getByRole("img", { name: /level over time/ });
  const [box, name] = await Promise.all([plot.boundingBox(), page.getByTitle("other.PA0").boundingBox()]);
  await page.mouse.click(box.x + (box.width * fallMicroseconds) / 100, name.y + name.height / 2);
  await settlesAt(async () => (await chip.get()).cycles < fallMicroseconds, true);
  await settlesAt(async () => (await other.get()).registers.pc, 0x106);
});
