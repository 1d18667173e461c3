// The stored formats that mcud has to go on reading. Each folder under formats/ has the compressed files below.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";

const root = new URL("formats/", import.meta.url);

export class Format {
  static all = () => readdirSync(root).map((name) => new Format(name));

  constructor(name) {
    this.name = name;
    this.folder = new URL(`${name}/`, root);
  }

  has(file) {
    return existsSync(new URL(`${file}.gz`, this.folder));
  }

  /** `database.sqlite`, `exports.json`, `openapi.json`, or what GET gave: `replies.json` and `class.json`. */
  read(file) {
    const bytes = gunzipSync(readFileSync(new URL(`${file}.gz`, this.folder)));
    return file.endsWith(".json") ? JSON.parse(bytes) : bytes;
  }

  write(file, content) {
    const bytes = file.endsWith(".json") ? JSON.stringify(content) : content;
    writeFileSync(new URL(`${file}.gz`, this.folder), gzipSync(bytes, { level: 9 }));
  }
}
