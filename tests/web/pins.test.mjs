import assert from "node:assert/strict";
import { pageTest, panel, seeText } from "./support/browser.mjs";
import { openChip, pinButton, program, showChip, seeLamp } from "./support/chips.mjs";

pageTest("clicks hold a pin at 0, then at 1, then let go", async ({ page, daemon }) => {
  const chip = await openChip({ page, daemon });
  for (const [shown, level] of [
    ["input, low, held at 0", 0],
    ["input, high, held at 1", 1],
    ["input, floating\\.", "z"],
  ]) {
    await pinButton(page, "PB0").click();
    await pinButton(page, "PB0", shown).waitFor();
    assert.equal((await chip.get()).pins.PB0, level);
  }
});

pageTest("quick presses of a key on a pin all count", async ({ page, daemon }) => {
  await openChip({ page, daemon });
  await pinButton(page, "PB0").focus();
  await page.keyboard.press("Space");
  await page.keyboard.press("Space");
  await pinButton(page, "PB0", "input, high, held at 1").waitFor();
});

pageTest("running firmware sees a click, and the lamp follows its output", async ({ page, daemon }) => {
  const chip = await openChip(
    { page, daemon },
    program(" lda #1", " sta DDRC", "loop lda PORTB", " sta PORTC", " bra loop"),
  );
  await chip.post("/start");
  await pinButton(page, "PC0", "output, high").waitFor();
  await seeLamp(page, "On");
  await pinButton(page, "PB0").click();
  await pinButton(page, "PC0", "output, low").waitFor();
  await seeLamp(page, "Off");

  await page.getByLabel("Probe's pin").selectOption("PA0");
  await seeLamp(page, "On");
});

pageTest("every model is drawn with its pins in the order of its package", async ({ page, daemon }) => {
  const { models } = await daemon.ok("GET", "/v1/models");
  assert.ok(models.length > 0);
  for (const { name, pins } of models) {
    await daemon.ok("POST", "/v1/chips", { name, model: name });
    await showChip(page, name);
    await seeText(panel(page, "Pins"), name.toUpperCase());
    const left = await page.locator(".left .pin-name").allTextContents();
    const right = await page.locator(".right .pin-name").allTextContents();
    const byNumber = pins.sort((first, second) => first.number - second.number).map((pin) => pin.name);
    assert.deepEqual([...left, ...right.reverse()], byNumber, name);

    const overflow = await page.locator("main").evaluate((main) => main.scrollHeight - main.clientHeight);
    assert.equal(overflow, 0, `${name} does not fit a laptop's screen`);
  }
});
