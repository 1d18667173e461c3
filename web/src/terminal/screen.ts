// xterm.js, which is fetched only once the Serial tab is opened.
import { FitAddon } from "@xterm/addon-fit";
import { Terminal } from "@xterm/xterm";
import { strictDocument } from "./strict-document";

export function openScreen(host: HTMLElement, onType: (text: string) => void) {
  const strict = strictDocument();
  const terminal = new Terminal({
    documentOverride: strict.document,
    fontFamily: getComputedStyle(host).getPropertyValue("--mono"),
    fontSize: 13,
    convertEol: true,
    theme: { background: "#14181d", foreground: "#e5e9f0" },
    // Firmware's output is text, and opens no links.
    linkHandler: { activate: () => undefined },
  });
  const fit = new FitAddon();
  terminal.loadAddon(fit);
  strict.imposeDuring(() => terminal.open(host));
  terminal.onData(onType);
  // The way out for the keyboard, since Tab itself goes to the chip.
  terminal.attachCustomKeyEventHandler(({ key, shiftKey }) => !(key === "Tab" && shiftKey));
  const resizing = new ResizeObserver(() => fit.fit());
  resizing.observe(host);
  return {
    write: (text: string) => new Promise<void>((resolve) => terminal.write(text, resolve)),
    clear: () => terminal.reset(),
    close: () => {
      resizing.disconnect();
      terminal.dispose();
      strict.release();
    },
  };
}

export type Screen = ReturnType<typeof openScreen>;
