import assert from "node:assert/strict";

import { BITS, FUTURE, PAST, showing } from "./support/classroom.mjs";
import { labTest } from "./support/lab.mjs";

async function holdClass(teacher) {
  const students = [
    await teacher.enrol("a", "student", { display_name: 'Étudiante, "Ä" 学生', email: "a@example.edu", student_number: "1001" }),
    await teacher.enrol("b", "student", { display_name: "=1+1", student_number: "-2+3" }),
    await teacher.enrol("c", "student", { display_name: "x;@SUM(1)" }),
  ];
  for (const name of ["one", "two"]) await teacher.ok("PATCH", `/members/${name}`, { role: "viewer" });
  await teacher.ok("PUT", "/assignments/one", { ...BITS, due: PAST, extensions: { a: FUTURE }, solution: showing(7) });
  await teacher.ok("PUT", "/assignments/two", { ...BITS, counts: "last", max_attempts: 5 });
  await teacher.ok("PUT", "/assignments/unfinished", { ...BITS, draft: true });
  await students[0].submit("one", showing(7));
  await students[0].submit("two", showing(7));
  await students[0].submit("two", Buffer.from(`; f\xFCr\n${showing(1)}`, "latin1"));
  await students[1].ok("POST", "/assignments/one/submissions?dialect=pe", showing(10));
  await teacher.submit("one", showing(7));
  await teacher.ok("DELETE", "/members/b");
  return students;
}

labTest("the gradebook has every student, and no cell of its CSV is a formula", async ({ teacher }) => {
  await holdClass(teacher);
  const book = await teacher.ok("GET", "/grades");
  assert.equal(book.max_total, 20);
  const rows = book.students.map(({ name, total, revoked, grades }) => [name, total, revoked, Object.keys(grades)]);
  assert.deepEqual(rows, [["a", 11.5, false, ["one", "two"]], ["b", 0, true, ["one"]], ["c", 0, false, []]]);

  const { bytes, headers } = await teacher.request("GET", "/grades?format=csv");
  assert.equal(headers.get("content-disposition"), 'attachment; filename="ee201-grades.csv"');
  assert.deepEqual(bytes.toString().split("\r\n"), [
    "\uFEFFName,Username,E-mail,Student number,one (10),two (10),Total (20),Late,Revoked",
    '"Étudiante, ""Ä"" 学生",a,a@example.edu,1001,10,1.5,11.5,,',
    "'=1+1,b,,'-2+3,0,,0,one,yes",
    `"x;'@SUM(1)",c,,,,,0,,`,
    "",
  ]);
});
