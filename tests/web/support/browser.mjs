// A real Chromium on a real daemon's page.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { after, test } from "node:test";
import { chromium } from "playwright-core";
import { Daemon, eventually } from "../../api/support/daemon.mjs";

const PATIENCE_MS = 20_000;
const CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic"];

let launching;
after(async () => (await launching)?.close());

function launch() {
  const program = process.env.CHROMIUM ?? "chromium";
  const executablePath = execFileSync("sh", ["-c", 'command -v "$0"', program], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: CHROMIUM_FLAGS });
}

/**
 * A test with a page and an empty daemon of its own, which fails on any error in the console.
 * Chromium itself logs each failed request there, so a test that causes one names it with `expectFailure`.
 */
export function pageTest(name, body) {
  test(name, async () => {
    const browser = await (launching ??= launch());
    const daemon = await Daemon.start();
    const context = await browser.newContext({ viewport: { width: 1366, height: 768 }, baseURL: daemon.url });
    try {
      context.setDefaultTimeout(PATIENCE_MS);
      const page = await context.newPage();
      const errors = [];
      const expected = [];
      page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      page.on("pageerror", (error) => errors.push(error.stack));

      await body({ page, daemon, expectFailure: (pattern) => expected.push(pattern) });
      assert.deepEqual(
        errors.filter((error) => !expected.some((pattern) => pattern.test(error))),
        [],
      );
    } finally {
      await context.close();
      await daemon.close();
    }
  });
}

/** Waits until `read` gives the value expected, or one that matches it. */
export async function settlesAt(read, expected) {
  const matches =
    expected instanceof RegExp ? (value) => expected.test(value) : (value) => value === expected;
  let latest;
  await eventually(async () => matches((latest = await read()))).catch((cause) => {
    throw new Error(`expected ${expected}, but it stayed at ${latest}`, { cause });
  });
}

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });

export const panel = (page, name) => page.getByRole("region", { name, exact: true });

export const seeText = (scope, text) => scope.getByText(text, { exact: true }).waitFor();
