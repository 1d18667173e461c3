// People who call a daemon that runs with --auth.
import { Chip } from "./daemon.mjs";
import { daemonTest } from "./suite.mjs";

export const AUTH = { flags: ["--auth", "--rate-limit", "0"] };

/** Has a daemon's methods for requests, and sends `headers` with each. A path that lacks /v1 is in `lab`. */
export class Person {
  constructor(daemon, lab, headers, details = {}) {
    Object.assign(this, details, { daemon, lab, headers });
  }

  static withToken(daemon, lab, token, details = {}) {
    return new Person(daemon, lab, { authorization: `Bearer ${token}` }, { ...details, token });
  }

  static admin(daemon) {
    return Person.withToken(daemon, "default", daemon.adminToken(), { name: "admin" });
  }

  /** The same credentials, for paths in another lab or at another daemon. */
  in(lab, daemon = this.daemon) {
    return new Person(daemon, lab, this.headers, this);
  }

  target(path) {
    return path.startsWith("/v1") ? path : `/v1/labs/${this.lab}${path}`;
  }

  #arguments(method, path, body, options = {}) {
    return [method, this.target(path), body, { ...options, headers: { ...this.headers, ...options.headers } }];
  }

  request(...rest) {
    return this.daemon.request(...this.#arguments(...rest));
  }

  ok(...rest) {
    return this.daemon.ok(...this.#arguments(...rest));
  }

  refused(status, ...rest) {
    return this.daemon.refused(status, ...this.#arguments(...rest));
  }

  /** Adds a member to this person's lab. */
  async enrol(name, role, details = {}) {
    const { token, join_url } = await this.ok("POST", "/members", { name, role, ...details });
    return Person.withToken(this.daemon, this.lab, token, { name, joinUrl: join_url });
  }

  submit(assignment, firmware, options) {
    return this.ok("POST", `/assignments/${assignment}/submissions`, firmware, options);
  }

  /** A chip that exists, as this person reaches it. */
  find(name) {
    return Object.assign(new Chip(this, name), { path: this.target(`/chips/${name}`) });
  }

  /** Creates a chip, by default an MC68705P5, and loads `firmware` if there is any. */
  async chip(name, firmware, settings = {}) {
    await this.ok("POST", "/chips", { model: "mc68705p5", name, ...settings });
    if (firmware !== undefined) await this.ok("PUT", `/chips/${name}/firmware`, firmware);
    return this.find(name);
  }

  // For EventStream
  get url() {
    return this.daemon.url;
  }

  get contract() {
    return this.daemon.contract;
  }
}

/** Makes a lab with the instructor `teacher`, the students `one` and `two`, and the viewer `guest`. */
export async function makeLab(admin, name, quotas) {
  await admin.ok("POST", "/v1/labs", { name, quotas });
  const teacher = await admin.in(name).enrol("teacher", "instructor");
  const [one, two] = [await teacher.enrol("one", "student"), await teacher.enrol("two", "student")];
  return { admin: admin.in(name), teacher, one, two, guest: await teacher.enrol("guest", "viewer") };
}

/** A test that gets a daemon of its own, and the people of its lab `ee201`. */
export function labTest(name, body, settings = AUTH) {
  daemonTest(name, async (daemon) => body({ daemon, ...(await makeLab(Person.admin(daemon), "ee201")) }), settings);
}
