// Every opcode in every mode, against dasm and crasm. The mnemonics are listed from the data sheets.
import assert from 'node:assert/strict';
import test from 'node:test';

import { inFolder } from './tools.mjs';

const each = (mnemonics, operands) =>
  mnemonics.split(' ').flatMap((mnemonic) => operands.map((operand) => `${mnemonic} ${operand}`));
const bits = (rest) => [0, 1, 2, 3, 4, 5, 6, 7].map((bit) => `${bit},${rest}`);

const MODIFY = 'neg com lsr ror asr asl rol dec inc tst clr';
const onRegister = (register) => MODIFY.replaceAll(/\w+/g, `$&${register}`);
const BRANCHES = 'bra brn bhi bls bcc bcs bne beq bpl bmi bsr';
const TARGETS = ['BACK', 'AHEAD'];

const MEMORY_6805 = ['$12', '$0345', ',x', '0,x', '$12,x', '$0345,x'];
const M6805 = [
  ...each('sub cmp sbc cpx and bit lda eor adc ora add ldx', ['#$5A', ...MEMORY_6805]),
  ...each('sta stx jmp jsr', MEMORY_6805),
  ...each(`${MODIFY} lsl`, ['$12', ',x', '$12,x']),
  ...each(`${onRegister('a')} ${onRegister('x')} lsla lslx dex inx`, ['']),
  ...each('rti rts swi tax clc sec cli sei rsp nop txa', ['']),
  ...each(`${BRANCHES} bhcc bhcs bmc bms bil bih bhs blo`, TARGETS),
  ...each('bset bclr', bits('$12')),
  ...each('brset brclr', [...bits('$12,BACK'), ...bits('$FE,AHEAD')]),
];

const MEMORY_6801 = ['$12', '$1234', '0,x', '$FE,x'];
const ON_ACCUMULATOR = 'sub cmp sbc and bit lda eor adc ora add';
const M6801 = [
  ...each(ON_ACCUMULATOR.replaceAll(/\w+/g, '$&a $&b'), ['#$5A', ...MEMORY_6801]),
  ...each('subd addd cpx lds ldd ldx', ['#$5A', '#$1234', ...MEMORY_6801]),
  ...each('staa stab std sts stx jsr', MEMORY_6801),
  ...each(`${MODIFY} jmp`, MEMORY_6801),
  ...each(`${onRegister('a')} ${onRegister('b')} psha pshb pula pulb pshx pulx`, ['']),
  ...each('nop lsrd asld tap tpa inx dex clv sev clc sec cli sei sba cba tab tba daa aba', ['']),
  ...each('tsx ins des txs rts abx rti mul wai swi', ['']),
  ...each(`${BRANCHES} bvc bvs bge blt bgt ble`, TARGETS),
];

/** Each instruction stands between two labels, so that branches go both ways. */
function program(instructions) {
  const lines = instructions.map(
    (text, i) => `l${i} ${text.replace('BACK', `l${Math.max(i - 1, 0)}`).replace('AHEAD', `l${i + 2}`)}\n`,
  );
  return `${lines.join('')}l${instructions.length} nop\nl${instructions.length + 1} nop\n`;
}

function assertSameBytes(folder, options, origin, expected, opcodeCount) {
  folder.run(`mcud asm ${options} all.asm -o ours.s19 --listing all.lst`);
  assert.equal(folder.bytesOf('ours.s19', origin).toString('hex'), expected.toString('hex'));
  const rows = folder.read('all.lst', 'utf8').matchAll(/^ +\d+ {2}\w{4} {2}(\w\w) /gm);
  assert.equal(new Set([...rows].map((row) => row[1])).size, opcodeCount);
}

const DASM_CASES = [
  { model: 'mc68705p5', processor: '68705', origin: 0x100, instructions: M6805, opcodes: 207 },
  { model: 'mc68701u4', processor: '6803', origin: 0xf000, instructions: M6801, opcodes: 220 },
];

for (const { model, processor, origin, instructions, opcodes } of DASM_CASES) {
  test(
    `all ${opcodes} opcodes of the ${model} equal dasm's`,
    inFolder((folder) => {
      folder.write('all.asm', ` processor ${processor}\n org ${origin}\n${program(instructions)}`);
      folder.run('dasm all.asm -f3 -odasm.bin');
      const expected = folder.read('dasm.bin');
      for (const dialect of ['motorola', 'dasm']) {
        assertSameBytes(folder, `--model ${model} --dialect ${dialect}`, origin, expected, opcodes);
      }
    }),
  );
}

test(
  "all 220 opcodes of the mc68701u4 equal crasm's",
  inFolder((folder) => {
    folder.write('all.asm', ` cpu 6801\n output scode\n * = $F000\n code\n${program(M6801)}`);
    folder.run('crasm -o crasm.s19 all.asm');
    assertSameBytes(folder, '--model mc68701u4', 0xf000, folder.bytesOf('crasm.s19', 0xf000), 220);
  }),
);

const DASM_PROGRAM = `
        processor 68705
        seg.u variables
        org $10
count   ds 1
pair    ds.w 1
Count   ds 1
        seg code
        org $100
        mac store
.again  lda #{1}
        sta {2}
        if {1} > 8
        mexit
        endif
        bne .again
        endm
start   subroutine
.1      store 010, count
        store 5 + 5, Count
        lda.w count
        lda.b 0,x
        lda.w 1,x
        lda later
        ldx #<table
        lda #>table+1
        bra .1
next    subroutine
.1      bra .1
1$      bra 1$
more    nop
1$      bra 1$
n       set 0
        repeat 3
        dc.b n * n
n       set n + 1
        repend
        ifconst n
        dc.b 1
        else
        dc.b 2
        endif
        ifnconst nothing
        .byte 3
        eif
table   dc.b 1+2*3, 1|2&4, 1<<2+1, [1+2]*2, -7/2, 7%4, !0, ~1, 1==1, 2>1, 'A, "HI", %101
        dc.w "AB", ., *, table
        dc.l $12345678
        hex 0102 03
        ds 2
        ds.w 2,$1234
        align 8
        dc.b 1
        align 4,9
        rorg $40
copy    jmp copy
        rend
        dc.w .
later   equ $20
`;

test(
  "dasm's directives and expressions give dasm's bytes",
  inFolder((folder) => {
    folder.write('a.asm', DASM_PROGRAM);
    folder.run('dasm a.asm -f3 -odasm.bin');
    folder.run('mcud asm --model mc68705p5 --dialect dasm a.asm -o ours.s19');
    assert.equal(folder.bytesOf('ours.s19', 0x100).toString('hex'), folder.read('dasm.bin', 'hex'));
  }),
);
