import assert from "node:assert/strict";
import { button, pageTest, seeText, settlesAt } from "./support/browser.mjs";
import { COUNTER, openChip, openTab, program, seeRegister } from "./support/chips.mjs";

pageTest("step and reset show in the registers", async ({ page, daemon }) => {
  await openChip({ page, daemon }, COUNTER);
  await seeRegister(page, "pc", "$100");
  await button(page, "Step").click();
  await seeRegister(page, "a", "$2A");
  await page.keyboard.press("Enter");
  await seeRegister(page, "a", "$2B");
  await seeText(page, "6 cycles");
  assert.deepEqual(await page.locator(".register:has(.changed) span").allTextContents(), ["PC", "A"]);

  await button(page, "Reset").click();
  await seeRegister(page, "pc", "$100");
});

pageTest("run, speed and pause reach the daemon", async ({ page, daemon }) => {
  const speedIs = (speed) => settlesAt(async () => (await chip.get()).speed, speed);
  const chip = await openChip({ page, daemon }, COUNTER);
  await page.getByLabel("Speed").selectOption("0.1");
  await button(page, "Run").click();
  await seeText(page, "Running");
  await speedIs(0.1);
  await page.getByLabel("Speed").selectOption("max");
  await speedIs("max");

  await button(page, "Pause").click();
  await seeText(page, "Paused");
  const { cycles } = await chip.get();
  await seeText(page, `${cycles.toLocaleString("en-US")} cycles`);
});

pageTest("a run started elsewhere shows with its speed", async ({ page, daemon }) => {
  const chip = await openChip({ page, daemon }, COUNTER);
  await chip.post("/start", { speed: 0.25 });
  await seeText(page, "Running");
  await settlesAt(() => page.getByLabel("Speed").inputValue(), "0.25");
});

pageTest("the power goes off and on", async ({ page, daemon }) => {
  const chip = await openChip({ page, daemon }, COUNTER);
  await openTab(page, "Power");
  await button(page, "Power off").click();
  await seeText(page, "Paused, power off");
  await button(page, "Power on").click();
  await button(page, "Power off").waitFor();
  assert.equal((await chip.get()).pins.VCC, 1);
});

pageTest("a fault says where it is, until a reset", async ({ page, daemon }) => {
  await openChip({ page, daemon }, program(" nop", " fcb $31"));
  await button(page, "Run").click();
  await page.getByRole("alert").getByText("Illegal opcode $31 at $0101").waitFor();
  await button(page, "Reset").click();
  await page.getByRole("alert").waitFor({ state: "detached" });
});
