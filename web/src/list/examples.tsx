import { chipApi, createChip } from "../api/calls";
import { createBoard } from "../api/devices";
import { problemOf } from "../api/request";
import type { Example } from "../api/types";
import { partNumber } from "../format";
import { chipLink } from "../route";
import { Icon } from "../ui/icon";
import { Panel } from "../ui/panel";

const NAME_TAKEN = 409;

interface Opener {
  busy: boolean;
  onOpen: (example: Example) => void;
}

/** Makes a chip or a board of the example, sets it running in real time and goes to it. */
export async function openExample({ name: example, board }: Example): Promise<void> {
  const create = async (name?: string) =>
    board ? ((await createBoard(example, name)).chips[0] ?? "") : (await createChip({ example, name })).name;
  const name = await create(example).catch((error: unknown) => {
    if (problemOf(error).status !== NAME_TAKEN) throw error;
    return create();
  });
  await chipApi(name).start(1);
  location.hash = chipLink(name);
}

/** Stands in for the list while there is no chip. */
export function Welcome({ example, busy, onOpen }: Opener & { example?: Example }) {
  return (
    <section class="panel welcome">
      <img src="icon.svg" alt="" width={56} height={56} />
      <h1>No chips yet</h1>
      <p>A chip here runs real firmware to the cycle, and keeps its state when you close the page.</p>
      {example && (
        <button class="primary" disabled={busy} onClick={() => onOpen(example)}>
          <Icon name="run" />
          Run an example: {example.title}
        </button>
      )}
    </section>
  );
}

export function Gallery({ examples, busy, onOpen }: Opener & { examples: Example[] }) {
  return (
    <Panel title="Examples" class="gallery">
      <ul>
        {examples.map((example) => (
          <li key={example.name}>
            <h3>{example.title}</h3>
            <p class="hint">{example.description}</p>
            <div class="row">
              <p>
                <span class="badge">{partNumber(example.model)}</span>
              </p>
              <button aria-label={`Run ${example.title}`} disabled={busy} onClick={() => onOpen(example)}>
                <Icon name="run" />
                Run
              </button>
            </div>
          </li>
        ))}
      </ul>
    </Panel>
  );
}
