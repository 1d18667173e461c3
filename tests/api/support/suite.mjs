import { test } from "node:test";

import { Daemon } from "./daemon.mjs";

/** A test that gets a daemon of its own. */
export function daemonTest(name, body, settings) {
  test(name, async () => {
    const daemon = await Daemon.start(settings);
    try {
      await body(daemon);
    } finally {
      await daemon.close();
    }
  });
}
