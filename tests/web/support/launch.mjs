import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";

const CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic"];

export function launch() {
  const program = process.env.CHROMIUM ?? "chromium";
  const executablePath = execFileSync("sh", ["-c", 'command -v "$0"', program], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: CHROMIUM_FLAGS });
}
