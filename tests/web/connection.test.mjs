import assert from "node:assert/strict";
import { button, pageTest, seeText, settlesAt } from "./support/browser.mjs";
import { COUNTER, createChip, openChip, openExample, seeRegister, seeLamp } from "./support/chips.mjs";

const offlineNotice = (page) => page.getByText(/^Offline/);

pageTest("a blinking chip blinks on after the daemon is killed", async ({ page, daemon, killDaemon }) => {
  await (await openExample({ page, daemon }, "blink")).post("/start");

  await killDaemon();
  await offlineNotice(page).waitFor();
  await button(page, "Reset").click();
  await seeText(page.getByRole("alert"), "The daemon does not answer.");

  await daemon.start();
  await offlineNotice(page).waitFor({ state: "detached" });
  await seeLamp(page, "On", "Off", "On");
});

pageTest("the list says when it is offline, and recovers", async ({ page, daemon, killDaemon }) => {
  await page.goto("/");
  await seeText(page, "No chips yet");
  await killDaemon();
  await offlineNotice(page).waitFor();
  await daemon.start();
  await createChip(daemon);
  await page.getByRole("link", { name: "demo" }).waitFor();
  assert.equal(await offlineNotice(page).count(), 0);
});

pageTest("a chip deleted elsewhere, or missing, is said to be", async ({ page, daemon }) => {
  const chip = await openChip({ page, daemon });
  await chip.ok("DELETE", "");
  await seeText(page.getByRole("alert"), "This chip has been deleted.");

  await page.reload();
  const { detail } = await chip.refused(404, "GET", "");
  await seeText(page.getByRole("alert"), detail);
});

pageTest("the page holds one stream, and none on the list", async ({ page, daemon }) => {
  const streams = new Set();
  page.on("request", (request) => request.url().endsWith("/events") && streams.add(request));
  page.on("requestfailed", (request) => streams.delete(request));
  page.on("requestfinished", (request) => streams.delete(request));
  await openChip({ page, daemon });
  assert.equal(streams.size, 1);
  await page.getByRole("link", { name: "Chips", exact: true }).click();
  await settlesAt(() => streams.size, 0);
});

pageTest("every address is relative to the page", async ({ page, daemon }) => {
  const base = `${daemon.url}/lab/`;
  const strays = [];
  await page.route("**", (route) => {
    const url = route.request().url();
    if (!url.startsWith(base)) strays.push(url);
    return route.continue({ url: url.replace(base, `${daemon.url}/`) });
  });
  await createChip(daemon, COUNTER);
  await page.goto(base);
  await page.getByRole("link", { name: "demo" }).click();
  await button(page, "Step").click();
  await seeRegister(page, "a", "$2A");
  assert.deepEqual(strays, []);
});
