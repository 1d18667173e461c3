// Reading a board, and the changes that make and cut wires.
import { chipApi, findChips, type ChipApi } from "../api/calls";
import { getBoard, putBoard, type Board, type TimedBoard } from "../api/devices";
import { isAtLeast } from "../api/scope";
import { nextDrive } from "./pin";

/** Leaves room for "-board" in a name of 63 characters. */
const BOARD_STEM_LENGTH = 57;

/** The chip's board, or the one that it would get. */
export async function readBoard(api: ChipApi): Promise<Board> {
  const { name, board } = await api.get();
  if (board) return getBoard(board);
  return { name: `${name.replace(/.*~/, "").slice(0, BOARD_STEM_LENGTH)}-board`, chips: [name], wires: [] };
}

/** A board as far as the user may see it: its chips are shared one by one. */
export async function readVisibleBoard(name: string): Promise<TimedBoard> {
  const board = await getBoard(name);
  if (isAtLeast("instructor")) return board;
  const readable = new Set((await findChips({})).map((chip) => chip.name));
  const isVisible = (_: unknown, index: number) => readable.has(board.chips[index] ?? "");
  const chips = board.chips.filter(isVisible);
  return {
    ...board,
    chips,
    origins: board.origins.filter(isVisible),
    partial: chips.length < board.chips.length,
  };
}

export async function changeBoard(api: ChipApi, changes: (present: Board) => Partial<Board>) {
  const present = await readBoard(api);
  await putBoard({ ...present, ...changes(present) });
}

export const addBoardWire = (api: ChipApi, ends: string[]) =>
  changeBoard(api, ({ wires }) => ({ wires: [...wires, ends] }));

/** A wire that is left with one end goes too. */
export const withoutEnds = (wires: string[][], doomed: (end: string) => boolean) =>
  wires.map((ends) => ends.filter((end) => !doomed(end))).filter((ends) => ends.length > 1);

/** With no `target` the lead is left open. */
export async function wireLead(chip: string, device: string, lead: string, target?: string) {
  const api = chipApi(chip);
  const present = await api.device(device);
  await api.attach(device, { ...present, pins: { ...present.pins, [lead]: target } });
}

/** Asks first, since a quick second click comes before the wiring on screen has caught up. */
export async function cyclePin(api: ChipApi, pin: string) {
  await api.drive(pin, nextDrive((await api.wiring())[pin]));
}
