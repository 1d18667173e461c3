// The page through deploy/nginx.conf: over HTTP/2, under a sub-path, in a lab that is not on the first daemon.
import assert from "node:assert/strict";
import { makeLab, Person } from "../api/support/lab.mjs";
import { Nginx } from "../api/support/nginx.mjs";
import { button, link, pageTest, seeText } from "./support/browser.mjs";
import { COUNTER, seeRegister } from "./support/chips.mjs";

pageTest(
  "a student works through nginx while the other daemon is down",
  async ({ page, daemon: proxy }) => {
    const [first, second] = proxy.daemons;
    const { one } = await makeLab(Person.admin(second), "ee202");
    const chip = await one.chip("demo", COUNTER);
    await first.stop();

    await page.goto(one.joinUrl);
    await link(page.getByRole("navigation"), "Chips").click();
    await link(page, "demo").click();
    await button(page, "Step").click();
    await seeRegister(page, "a", "$2A");
    await chip.post("/step");
    await seeRegister(page, "a", "$2B");

    await page.goto(`${proxy.url}/`);
    await page.reload();
    await seeText(page, "Sign out");
    assert.equal(await page.evaluate(() => performance.getEntriesByType("navigation")[0].nextHopProtocol), "h2");
  },
  () => Nginx.start(),
);
