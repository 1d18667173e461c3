// Programs for the 6801 family, and a logic analyser for what they do.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const read = (name) => readFileSync(new URL(name, import.meta.url), "utf8");

export const monitor = read("monitor.asm");
export const burner = read("burner.asm");

/** Source that starts at $F800 and ends in a branch to itself. */
export const u4 = (...lines) =>
  [" org $F800", "start lds #$FF", ...lines, "done bra done", " org $FFFE", " fdb start", ""].join("\n");

/** Sends back each byte that it receives. */
export const echo = (rmcr = 0x04) =>
  u4(
    ` ldd #${rmcr * 256 + 0x0a}`,
    " std RMCR",
    "get ldaa TRCSR",
    " bpl get",
    " ldaa RDR",
    "put ldab TRCSR",
    " bitb #$20",
    " beq put",
    " staa TDR",
    " bra get",
  );

/** What sigrok-cli prints for a VCD file. */
export function sigrok(daemon, vcd, input, ...words) {
  const file = join(daemon.folder, "capture.vcd");
  writeFileSync(file, vcd);
  return execFileSync("sigrok-cli", ["-I", input, "-i", file, ...words], { encoding: "latin1" });
}
