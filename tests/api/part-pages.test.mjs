import assert from "node:assert/strict";

import { stalePages } from "../docs/part-pages.mjs";
import { daemonTest } from "./support/suite.mjs";

daemonTest("every model has a page in docs/parts whose tables are up to date", async (daemon) => {
  const files = (await stalePages(daemon)).map((page) => page.file);
  assert.deepEqual(files, [], `run tests/docs/update-part-pages.mjs to update ${files.join(", ")}`);
});
