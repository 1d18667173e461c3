// Runs the curl examples of the README and of every page under docs/, as they are written. A page's `sh` blocks that
// call curl, mcud asm or mcud test make one script, which has a daemon to itself and fails on any refusal.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { binary, Daemon } from "../api/support/daemon.mjs";

const root = fileURLToPath(new URL("../..", import.meta.url));
const read = (path) => readFileSync(join(root, path), "utf8");
const pages = readdirSync(join(root, "docs"), { recursive: true })
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

const examplesIn = (page) =>
  [...read(page).matchAll(/^```sh\n([^]*?)^```/gm)]
    .map(([, block]) => block)
    .filter((block) => /\bcurl |^mcud (asm|test) /m.test(block));

/** What the page takes for granted, and what has to be so afterwards, are in pages/, around the word `examples`. */
function scriptFor(page, examples) {
  const frame = `tests/docs/pages/${page.replace(/^docs\/|\.md$/g, "")}.sh`;
  const body = existsSync(join(root, frame)) ? read(frame) : "examples\n";
  return `${read("tests/docs/prelude.sh")}\nexamples() {\n${examples.join("")}}\n${body}`;
}

async function run(script, daemon, other = daemon) {
  symlinkSync(join(root, "tests"), join(daemon.folder, "tests"));
  const env = { ...process.env, MCUD: resolve(binary), ROOT: root, PORT: daemon.port, DATABASE: daemon.database };
  Object.assign(env, { OTHER_PORT: other.port, OTHER_DATABASE: other.database });
  const shell = spawn("bash", ["-c", script], { cwd: daemon.folder, env, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [shell.stdout, shell.stderr]) stream.on("data", (text) => (output += text));
  const [status] = await once(shell, "close");
  assert.equal(status, 0, output.slice(-3000));
}

for (const page of ["README.md", ...pages]) {
  const examples = examplesIn(page);
  if (!examples.length) continue;
  test(`the examples of ${page} work`, async () => {
    const flags = /Bearer/.test(examples) ? ["--auth"] : [];
    const daemons = [await Daemon.start({ flags })];
    try {
      if (/:6806/.test(examples)) daemons.push(await Daemon.start({ flags }));
      await run(scriptFor(page, examples), ...daemons);
    } finally {
      await Promise.all(daemons.map((daemon) => daemon.close()));
    }
  });
}

test("every link leads to a file, and to a heading of it", () => {
  const anchor = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  const broken = [];
  for (const page of ["README.md", ...pages]) {
    for (const [link, file, fragment] of read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = file ? join(page, "..", file) : page;
      const exists = existsSync(join(root, target));
      const headings = (exists && fragment && read(target).match(/(?<=^#+ ).*/gm)) || [];
      if (!exists || (fragment && !headings.map(anchor).includes(fragment))) broken.push(`${page} ${link}`);
    }
  }
  assert.deepEqual(broken, []);
});

test("the README leads to every page of the manual", () => {
  assert.deepEqual(
    pages.filter((page) => page.split("/").length === 2 && !read("README.md").includes(`(${page}`)),
    [],
  );
});
