// `tests/run --long` sets MCUD_LONG. Without it, the long tests do a tenth of their rounds.
export const STRIDE = process.env.MCUD_LONG ? 1 : 10;
