// Fills the lab ee201 with one of everything that a class can store.
import { BITS, FUTURE, PAST, showing } from "../api/support/classroom.mjs";
import { counter } from "../api/support/firmware.mjs";
import { makeLab } from "../api/support/lab.mjs";

export const CLASS_PATHS = `/ /members /overview /chips /boards /assignments /assignments/bits /assignments/1-blink
  /assignments/bits/submissions /grades /grades?format=csv /chips/one~shared /chips/one~shared/snapshots`
  .split(/\s+/)
  .map((path) => `/v1/labs/ee201${path}`.replace(/\/$/, ""));

/** Gives the headers by which each person calls. They are good for this database alone. */
export async function addClass(admin) {
  const { teacher, one, two, guest } = await makeLab(admin, "ee201", { chips: 3, streams: null });
  await teacher.ok("POST", "/roster", "Name;E-mail;Student number\nÉtudiant, A;a@example.edu;0042\n");
  await teacher.ok("DELETE", "/members/guest");

  const shared = await one.chip("shared", counter);
  await shared.ok("PATCH", "", { shared: { two: "write", "*": "read" } });
  await shared.ok("POST", "/run", { cycles: 500 }, { headers: { "idempotency-key": "half" } });
  await shared.post("/snapshots", { name: "half" });
  await two.ok("POST", "/boards", { name: "link", example: "serial-link" });

  await teacher.ok("POST", "/course", { draft: true });
  const rules = { due: PAST, extensions: { one: FUTURE }, max_attempts: 3, solution: showing(7) };
  await teacher.ok("PUT", "/assignments/bits", { ...BITS, ...rules });
  await one.ok("POST", "/assignments/bits/open");
  await one.submit("bits", showing(0b101));
  await one.submit("bits", showing(0b010));
  await two.submit("bits", showing(0b011));

  const session = await one.request("POST", "/v1/session");
  const people = Object.entries({ admin, teacher, one, two, guest }).map(([name, { headers }]) => [name, headers]);
  return { ...Object.fromEntries(people), browser: { cookie: session.headers.get("set-cookie").split(";")[0] } };
}
