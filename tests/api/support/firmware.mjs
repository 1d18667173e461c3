// Small MC68705P5 programs.

/** Source that starts at $100, with every vector pointing there. */
export const p5 = (...lines) =>
  ["\torg $100", "start", ...lines, "\torg $7F8", "\tfdb start,start,start,start", ""].join("\n");

/** PA0 falls in cycle 12, rises in 19, and is then high for 7 cycles and low for 11. */
export const toggler = p5(
  "\tclr PORTA",
  "\tlda #1",
  "\tsta DDRA",
  "loop\tbset 0,PORTA",
  "\tbclr 0,PORTA",
  "\tbra loop",
);

/** Counts in $40, ten cycles a lap, and never idles. */
export const counter = p5("loop\tinc $40", "\tbra loop");

/** More cycles than a busy chip will ever get through. */
export const ENDLESS = 1e15;
