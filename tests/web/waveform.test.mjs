import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { pageTest, settlesAt } from "./support/browser.mjs";
import { COUNTER, FAST_TOGGLE, createChip, openChip, program, showChip } from "./support/chips.mjs";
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
