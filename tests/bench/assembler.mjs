// Times `mcud asm`, with a listing, on sources of 5,000 and 50,000 lines:
//     MCUD=build/mcud node tests/bench/assembler.mjs
import { inFolder } from '../cli/tools.mjs';

const RUNS = 21;

/** Ten lines and eleven bytes a routine, so that 50,000 lines still fit in 64 KB. */
function source(lines) {
  const routines = Array.from(
    { length: lines / 10 },
    (_, i) => `; Routine ${i}: counts down, then goes on to the next one.
limit${i} equ (${i} * 3 + 1) & $7F
start${i}:
        ldaa    #limit${i}      ; the first value
loop${i} staa   cell${i}        ; defined below, and direct
        deca
        bne     loop${i}
        jmp     start${i + 1}
        fcb     limit${i} + 1
cell${i} equ    $80 + ${i % 64}
`,
  );
  return ` org $1000\n${routines.join('')}start${lines / 10} rts\n org $FFFE\n fdb start0\n`;
}

function medianMilliseconds(folder, lines) {
  folder.write('a.asm', source(lines));
  const times = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    folder.run('mcud asm --model mc68701u4 a.asm -o a.s19 --listing a.lst');
    return performance.now() - start;
  });
  return times.sort((a, b) => a - b)[RUNS >> 1];
}

inFolder((folder) => {
  const [start, small, large] = [10, 5000, 50000].map((lines) => medianMilliseconds(folder, lines));
  const row = (name, time) =>
    `${name}: ${time.toFixed(1)} ms, or ${(time - start).toFixed(1)} ms without start-up`;
  console.log(`Median wall time of ${RUNS} runs; a source of 10 lines takes ${start.toFixed(1)} ms.`);
  console.log(row(' 5,000 lines', small));
  console.log(row('50,000 lines', large));
  const netRatio = (large - start) / (small - start);
  console.log(`ratio: ${(large / small).toFixed(1)}, or ${netRatio.toFixed(1)} without start-up`);
})();
