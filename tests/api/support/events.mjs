import assert from "node:assert/strict";

import { eventually } from "./daemon.mjs";

/** Reads a chip's Server-Sent Events into `events`, as `{type, id, data}`. */
export class EventStream {
  events = [];
  #abort = new AbortController();

  static async open(chip, headers = {}, query = "") {
    const stream = new EventStream();
    const target = `${chip.path}/events${query}`;
    const options = { headers: { ...chip.daemon.headers, ...headers }, signal: stream.#abort.signal };
    const response = await fetch(chip.daemon.url + target, options);
    assert.equal(response.status, 200);
    stream.headers = response.headers;
    /** Resolves to "ended" if the daemon closed the stream in good order. */
    stream.end = stream.#read(response.body, (type, data) => chip.daemon.contract?.checkEvent(target, type, data)).then(
      () => "ended",
      (error) => {
        if (error instanceof assert.AssertionError) throw error;
        return "broken";
      },
    );
    await stream.find("chip");
    return stream;
  }

  async #read(body, check) {
    let rest = "";
    for await (const bytes of body) {
      const blocks = (rest + Buffer.from(bytes).toString("latin1")).split("\n\n");
      rest = blocks.pop();
      for (const block of blocks.filter((text) => !text.startsWith(":"))) {
        const field = (name) => new RegExp(`^${name}: (.*)$`, "m").exec(block)?.[1];
        const data = JSON.parse(Buffer.from(field("data"), "latin1").toString());
        check(field("event"), data);
        this.events.push({ type: field("event"), id: field("id"), data });
      }
    }
  }

  /** Waits for the first event of a type whose data passes `check`. */
  find(type, check = () => true) {
    return eventually(() => this.events.find((event) => event.type === type && check(event.data)), `a ${type} event`);
  }

  get edges() {
    return this.events.filter((event) => event.type === "edges").flatMap((event) => event.data.edges);
  }

  close() {
    this.#abort.abort();
  }
}
