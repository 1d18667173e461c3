// Clients that each make one numbered change after another, and know what must be there after each.
// Every change touches things that are stored apart, so half of one shows.
import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";

import { burner, u4 } from "../../api/m6801-firmware/index.mjs";
import { BITS, showing } from "../../api/support/classroom.mjs";
import { counter, p5 } from "../../api/support/firmware.mjs";

const hex32 = (number) => number.toString(16).toUpperCase().padStart(8, "0");

/** `change(n)` sends change n and gives the reply; after it, `observe()` has to give `expected(n)`. */
export class Client {
  acknowledged = 0;

  constructor(name, { change, observe, expected }) {
    Object.assign(this, { name, change, observe, expected });
  }

  /** Returns the reply, which may be a refusal. */
  async attempt() {
    const reply = await this.change(this.acknowledged + 1);
    if (reply.status < 300) this.acknowledged++;
    return reply;
  }

  async advance() {
    const { status, bytes } = await this.attempt();
    assert.ok(status < 300, `${this.name}: ${status} ${bytes}`);
  }

  async check() {
    assert.deepEqual({ [this.name]: await this.observe() }, { [this.name]: this.expected(this.acknowledged) });
  }

  /** After a change that got no reply, which may have been made or not. */
  async checkInDoubt() {
    if (isDeepStrictEqual(await this.observe(), this.expected(this.acknowledged + 1))) this.acknowledged++;
    await this.check();
  }
}

const namesOf = (items) => items.map(({ name }) => name).sort();
const labelled = async (person, label) => (await person.ok("GET", `/chips?label=${label}`)).chips;

/** EPROM, source, symbols and epoch. */
async function firmwareClient(person, name) {
  const mark = (n) => `\tfdb ${n >> 16},EDITION`;
  const source = (n) => p5(`EDITION equ ${n % 0x10000}`, "\tbra *", mark(n), "\torg $700", mark(n));
  const chip = await person.chip(name, source(0));
  const { epoch } = await chip.get();
  return new Client(name, {
    change: (n) => chip.request("PUT", "/firmware", source(n)),
    async observe() {
      const { files, main, symbols } = await chip.get("/source");
      const eprom = [await chip.memory(0x102, 4), await chip.memory(0x700, 4)];
      return { eprom, source: files[main], symbol: symbols.EDITION, epoch: (await chip.get()).epoch };
    },
    expected: (n) => ({ eprom: [hex32(n), hex32(n)], source: source(n), symbol: n % 0x10000, epoch: epoch + n }),
  });
}

const EPROM_SIZE = 4096;
const PULSE_CYCLES = 25_000;
/** Has no byte that is $00, as an erased one is. */
const PATTERN = Buffer.from(Array.from({ length: EPROM_SIZE }, (_, i) => 1 + ((i * 37) % 255)));

/** An MC68701U4 that is about to burn PATTERN into its own EPROM. */
export async function burningChip(person, name) {
  const chip = await person.chip(name, undefined, { model: "mc68701u4", options: { mode: 0 } });
  await chip.ok("PUT", "/devices/code", { type: "rom", start: 0xb800, size: 0x800 });
  await chip.ok("PUT", "/devices/data", { type: "ram", start: 0x1000, size: EPROM_SIZE });
  await chip.ok("PUT", "/firmware", burner);
  await chip.ok("PUT", "/memory/PATTERN", { data: PATTERN.toString("hex") });
  await chip.ok("PATCH", "/pins", { RESET: "21V" });
  await chip.post("/run", { cycles: 1000, until: { pc: "pulse" } });
  return chip;
}

/** The EPROM of a chip that stands still has to hold what its cycles were enough for, and nothing else. */
export async function checkBurning(chip) {
  const { cycles } = await chip.get();
  const eprom = (await chip.request("GET", "/firmware?format=bin")).bytes;
  const burned = eprom.includes(0) ? eprom.indexOf(0) : EPROM_SIZE;
  assert.deepEqual(eprom, Buffer.concat([PATTERN.subarray(0, burned)], EPROM_SIZE));
  if (burned === EPROM_SIZE) return cycles;
  // A byte is there once its pulse has been long enough, a moment before the firmware moves its pointer on.
  const pointer = parseInt(await chip.memory("target", 2), 16) - 0xf000;
  assert.ok(burned === pointer || burned === pointer + 1, `${burned} bytes are burned, and the firmware is at ${pointer}`);
  assert.ok(burned <= cycles / PULSE_CYCLES && burned >= Math.floor(cycles / (1.01 * PULSE_CYCLES)));
  return cycles;
}

/** Each change is 0.4 of a programming pulse, so most leave one under way. */
async function burningClient(person, name) {
  const step = 0.4 * PULSE_CYCLES;
  const chip = await burningChip(person, name);
  let cycles = 0;
  return new Client(name, {
    async change(n) {
      const reply = await chip.request("POST", "/run", { cycles: n * step - cycles });
      cycles = reply.body.cycles ?? cycles;
      return reply;
    },
    observe: async () => Math.round((cycles = await checkBurning(chip)) / step),
    expected: (n) => n,
  });
}

/** Firmware counts its laps in standby RAM and in ordinary RAM. A change has a key, so no repeat may count. */
async function standbyClient(person, name) {
  const laps = [" ldd #0", "lap std $5E", " std $80", "rest addd #1", " bra lap"];
  const chip = await person.chip(name, u4(...laps), { model: "mc68701u4" });
  await chip.post("/run", { cycles: 1000, until: { pc: "rest" } });
  return new Client(name, {
    change: (n) => chip.request("POST", "/step", { count: 4 }, { headers: { "Idempotency-Key": `${name}-${n}` } }),
    observe: async () => [await chip.memory(0x5e, 2), await chip.memory(0x80, 2)],
    expected: (n) => [hex32(n).slice(4), hex32(n).slice(4)],
  });
}

/** In turn makes a copy of a chip, and deletes the copy before. */
async function copyingClient(person, name) {
  await person.chip(name, counter);
  const copyName = (k) => `${name}-${k}`;
  const copy = (k) => person.request("POST", "/chips", { name: copyName(k), from: name, labels: [name] });
  await copy(0);
  return new Client(name, {
    change: (n) => (n % 2 ? copy((n + 1) / 2) : person.request("DELETE", `/chips/${copyName(n / 2 - 1)}`)),
    async observe() {
      const names = namesOf(await labelled(person, name));
      for (const each of names) {
        const { files, main } = await person.find(each).get("/source");
        assert.equal(files[main], counter);
      }
      return names;
    },
    expected: (n) => [...new Set([Math.floor(n / 2), Math.ceil(n / 2)])].map(copyName).sort(),
  });
}

/** In turn puts two chips on a board, and takes the board apart. */
async function wiringClient(person, name) {
  const chips = [`${name}-a`, `${name}-b`];
  for (const each of chips) await person.chip(each, counter, { labels: [name] });
  const board = (n) => `${name}-${n}`;
  const wires = [chips.map((each) => `${each}.PB0`)];
  return new Client(name, {
    change: (n) =>
      n % 2
        ? person.request("PUT", `/boards/${board(n)}`, { chips, wires })
        : person.request("DELETE", `/boards/${board(n - 1)}`),
    async observe() {
      const loaded = await Promise.all(chips.map((each) => person.find(each).get()));
      return [...(await labelled(person, name)), ...loaded].map((chip) => chip.board ?? null);
    },
    expected: (n) => Array(4).fill(n % 2 ? board(n) : null),
  });
}

const SUBMISSIONS = "/assignments/bits/submissions";
const submitted = (n) => `; submission ${n}\n${showing(n % 4)}`;
const scoreOf = (n) => [0, 1.5, 2.5, 4][n % 4];

/** Those that follow the one with the id `after`, or all. Each that has a grade must have the right one. */
export async function submissionsOf(person, after) {
  const { submissions, next } = await person.ok("GET", SUBMISSIONS + (after ? `?after=${after}` : ""));
  for (const { attempt, status, score } of submissions) assert.equal(score, status === "pending" ? null : scoreOf(attempt));
  return next ? [...submissions, ...(await submissionsOf(person, next))] : submissions;
}

/** A submission is stored in one commit, and graded in another. */
async function submittingClient(person, name) {
  let last = await person.ok("POST", SUBMISSIONS, submitted(1));
  return new Client(name, {
    change: (n) => person.request("POST", SUBMISSIONS, submitted(n + 1)),
    async observe() {
      last = (await submissionsOf(person, last.id)).at(-1) ?? last;
      const { attempts } = await person.ok("GET", "/assignments/bits");
      return [attempts, (await person.request("GET", `${SUBMISSIONS}/${last.id}/firmware`)).bytes.toString()];
    },
    expected: (n) => [n + 1, submitted(n + 1)],
  });
}

const KINDS = {
  firmware: firmwareClient,
  burning: burningClient,
  standby: standbyClient,
  copying: copyingClient,
  wiring: wiringClient,
  submitting: submittingClient,
};

/** One of each kind, all of the lab's student `one`. */
export async function makeClients({ teacher, one }) {
  await teacher.ok("PUT", "/assignments/bits", BITS);
  return Promise.all(Object.entries(KINDS).map(([name, make]) => make(one, name)));
}
