// Rewrites the generated tables in docs/parts: MCUD=path/to/mcud node tests/docs/update-part-pages.mjs
import { writeFileSync } from "node:fs";

import { Daemon } from "../api/support/daemon.mjs";
import { folder, stalePages } from "./part-pages.mjs";

const daemon = await Daemon.start();
try {
  for (const { file, text } of await stalePages(daemon)) {
    writeFileSync(folder + file, text);
    console.log(`wrote docs/parts/${file}`);
  }
} finally {
  await daemon.close();
}
