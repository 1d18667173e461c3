// Scenarios for the tests of `mcud test`, and its results as a JUnit parser reads them.
import assert from 'node:assert/strict';
import path from 'node:path';

import { p5 } from '../api/support/firmware.mjs';

export const mcud = path.resolve(process.env.MCUD);

/** PA0 follows PB0. */
export const lamp = p5(
  '\tclr PORTA',
  '\tlda #1',
  '\tsta DDRA',
  'loop\tbrset 0,PORTB,on',
  '\tbclr 0,PORTA',
  '\tbra loop',
  'on\tbset 0,PORTA',
  '\tbra loop',
);

/** A scenario for a.asm. Each case is a list of steps, as YAML; the first step of the first case is in line 5. */
export const yaml = (cases, head = 'model: mc68705p5\nfirmware: a.asm') =>
  `${head}\ncases:\n${cases.map((steps) => `  - steps:\n${steps.map((step) => `      - ${step}\n`).join('')}`).join('')}`;

const READ_JUNIT = `
import json, sys, xml.etree.ElementTree as tree
def read(case):
    problem = next((child for child in case if child.tag in ("failure", "error")), None)
    status = "passed" if problem is None else problem.tag
    return {**case.attrib, "status": status, **({} if problem is None else {**problem.attrib, "text": problem.text})}
root = tree.parse(sys.argv[1]).getroot()
print(json.dumps({**root.attrib, "cases": [read(case) for case in root.iter("testcase")]}))
`;

export const readJunit = (folder, name) => JSON.parse(folder.spawn('/usr/bin/python3', ['-c', READ_JUNIT, name]).stdout);

export const mcudTest = (folder, ...args) => folder.spawn(mcud, ['test', ...args]);

/** Runs cases on a source. Each is [steps] if it has to pass, or [steps, ...patterns that its failure matches]. */
export function judge(folder, source, cases, head) {
  folder.write('a.asm', source);
  folder.write('a.yaml', yaml(cases.map(([steps]) => steps), head));
  const { status, stdout, stderr } = mcudTest(folder, 'a.yaml', '--junit', 'a.xml');
  assert.equal(stderr, '');
  assert.equal(status, cases.some((each) => each.length > 1) ? 1 : 0, stdout);
  const results = readJunit(folder, 'a.xml').cases;
  assert.equal(results.length, cases.length);
  cases.forEach(([steps, ...patterns], index) => {
    const { text } = results[index];
    assert.equal(text === undefined, patterns.length === 0, `${steps.join('\n')}\n${text}`);
    for (const pattern of patterns) assert.match(text, pattern);
  });
  return results;
}
