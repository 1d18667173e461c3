// Measures the page in Chromium: its first load, the analyser's frame rate, and a long run of a fast pin.
//     MCUD=build/mcud node tests/bench/page.mjs [SECONDS_OF_LONG_RUN]
import { readFileSync } from "node:fs";
import { Daemon } from "../api/support/daemon.mjs";
import { launch } from "../web/support/launch.mjs";

const EDGES = 65_536;
const FRAMES = 120;
const SAMPLES = 10;
const longRunSeconds = Number(process.argv[2] ?? 300);

async function measureFirstLoad(page, chip) {
  const responses = [];
  const count = (request) => responses.push(request.sizes().then((sizes) => sizes.responseBodySize));
  const kilobytes = async () =>
    Math.round((await Promise.all(responses)).reduce((sum, size) => sum + size) / 1000);
  page.on("requestfinished", count);
  await page.goto(`/#/chips/${chip.name}`);
  await page.getByRole("textbox", { name: "Source" }).waitFor();
  console.log(`First load, up to the editor, with the API's replies: ${await kilobytes()} KB`);
  page.off("requestfinished", count);
}

/** Pans to and fro, a step in every frame, with all the edges in view and then with each one drawn. */
async function measurePanning(page, chip) {
  const edges = async () => (await chip.get("/trace?pins=PA0&limit=100000")).edges.length;
  while ((await edges()) < EDGES) await chip.post("/run", { cycles: 20_000 });
  await page.reload();
  const plot = page.getByRole("img", { name: /level over time/ });
  for (const label of ["1 s", "5 ms"]) {
    await page.getByLabel("Span").selectOption({ label });
    // Time for the page to read the stored trace.
    await page.waitForTimeout(2000);
    const rate = await plot.evaluate(async (canvas, frames) => {
      // Counts the times that the canvas is really drawn, each of which begins by clearing it.
      const context = canvas.getContext("2d");
      let drawings = 0;
      context.clearRect = (...box) => {
        drawings++;
        Object.getPrototypeOf(context).clearRect.apply(context, box);
      };
      const start = performance.now();
      for (let frame = 0; frame < frames; frame++) {
        canvas.dispatchEvent(new globalThis.WheelEvent("wheel", { deltaX: frame % 40 < 20 ? 3 : -3 }));
        await new Promise(globalThis.requestAnimationFrame);
        // Real input comes between frames. Sent within one, two steps would share a drawing.
        await new Promise((resolve) => setTimeout(resolve));
      }
      return (1000 * drawings) / (performance.now() - start);
    }, FRAMES);
    console.log(`Panning ${await edges()} edges, ${label} in view: ${rate.toFixed(0)} frames a second`);
  }
}

/** The longest time between two frames. */
function watchFrames(page, seconds) {
  return page.evaluate(async (duration) => {
    let longest = 0;
    for (let last = performance.now(), end = last + duration; last < end; last = performance.now()) {
      await new Promise(globalThis.requestAnimationFrame);
      longest = Math.max(longest, performance.now() - last);
    }
    return longest;
  }, 1000 * seconds);
}

async function measureLongRun(page, chip) {
  await page.reload();
  await chip.post("/start", { speed: 1 });
  const devtools = await page.context().newCDPSession(page);
  const heaps = [];
  let longest = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    longest = Math.max(longest, await watchFrames(page, longRunSeconds / SAMPLES));
    await devtools.send("HeapProfiler.collectGarbage");
    heaps.push(((await devtools.send("Runtime.getHeapUsage")).usedSize / 1e6).toFixed(1));
  }
  console.log(`A pin at full rate for ${longRunSeconds} s: the longest frame took ${longest.toFixed(0)} ms`);
  console.log(`The page's heap after each tenth of that, in MB: ${heaps.join(" ")}`);
}

const daemon = await Daemon.start();
const browser = await launch();
try {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, baseURL: daemon.url });
  const chip = await daemon.chip(readFileSync(new URL("toggle.asm", import.meta.url)));
  for (const measure of [measureFirstLoad, measurePanning, measureLongRun]) await measure(page, chip);
} finally {
  await browser.close();
  await daemon.close();
}
