import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";

const CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic"];

export function launch() {
  const find = 'command -v "${CHROMIUM:-chromium-headless-shell}" || command -v "${CHROMIUM:-chromium}"';
  const executablePath = execFileSync("sh", ["-c", find], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: CHROMIUM_FLAGS });
}
