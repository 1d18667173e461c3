import { useCallback } from "preact/hooks";
import { listChips } from "../api/calls";
import { deleteBoard, type Board } from "../api/devices";
import { useDesk, useReading } from "../chip/desk";
import { useResource } from "../hooks/use-resource";
import { chipLink } from "../route";
import { IconButton } from "../ui/buttons";
import { Form } from "../ui/form";
import { Section } from "../ui/section";
import { addBoardWire, changeBoard, readBoard, withoutEnds } from "./wiring";

const listFirstChips = () => listChips(null);

/** The chips that share this one's timeline, and the wires between them. */
export function BoardTab() {
  const { api, chip, perform } = useDesk();
  const board = useReading(useCallback(() => readBoard(api), [api]));
  const everyChip = useResource(listFirstChips).value?.chips ?? [];
  if (!board) return null;

  const change = (changes: (present: Board) => Partial<Board>) => perform(() => changeBoard(api, changes));
  const removeChip = (name: string) =>
    change(({ chips, wires }) => ({
      chips: chips.filter((other) => other !== name),
      wires: withoutEnds(wires, (end) => end.startsWith(`${name}.`)),
    }));
  const others = everyChip.map(({ name }) => name).filter((name) => !board.chips.includes(name));
  const [somePin = ""] = Object.keys(chip.pins);

  return (
    <div class="stack">
      <Section title={chip.board ? `Chips on ${chip.board}` : "Chips"}>
        <p class="hint">Chips on a board share one timeline: running one runs them all.</p>
        <ul>
          {board.chips.map((name) => (
            <li class="row" key={name}>
              <p>{name === chip.name ? `${name} (this one)` : <a href={chipLink(name)}>{name}</a>}</p>
              {name !== chip.name && (
                <IconButton icon="close" label={`Take ${name} off`} onClick={() => removeChip(name)} />
              )}
            </li>
          ))}
        </ul>
        <Form onSubmit={(field) => change(({ chips }) => ({ chips: [...chips, field("chip")] }))}>
          <input
            name="chip"
            list="other-chips"
            required
            aria-label="Another chip"
            placeholder="another chip's name"
          />
          <datalist id="other-chips">
            {others.map((name) => (
              <option value={name} />
            ))}
          </datalist>
          <button>Add chip</button>
          <button type="button" disabled={!chip.board} onClick={() => perform(() => deleteBoard(board.name))}>
            Take apart
          </button>
        </Form>
      </Section>
      <Section title="Wires">
        <ul>
          {board.wires.map((ends) => (
            <li class="row">
              <p>
                <code>{ends.join(" ─── ")}</code>
              </p>
              <IconButton
                icon="close"
                label={`Cut ${ends.join(" to ")}`}
                onClick={() =>
                  change(({ wires }) => ({ wires: wires.filter((wire) => wire.join() !== ends.join()) }))
                }
              />
            </li>
          ))}
        </ul>
        <Form onSubmit={(field) => perform(() => addBoardWire(api, [field("from"), field("to")]))}>
          <input name="from" required aria-label="From" placeholder={`${chip.name}.${somePin}`} />
          <input name="to" required aria-label="To" placeholder="chip.pin" />
          <button>Add wire</button>
        </Form>
      </Section>
    </div>
  );
}
