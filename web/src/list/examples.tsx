import { chipApi, createChip } from "../api/calls";
import { problemOf } from "../api/request";
import type { Example } from "../api/types";
import { chipLink } from "../route";
import { Icon } from "../ui/icon";
import { Panel } from "../ui/panel";

const NAME_TAKEN = 409;

interface Opener {
  busy: boolean;
  onOpen: (example: string) => void;
}

/** Makes a chip of the example, sets it running in real time and goes to it. */
export async function openExample(example: string): Promise<void> {
  const { name } = await createChip({ example, name: example }).catch((error: unknown) => {
    if (problemOf(error).status !== NAME_TAKEN) throw error;
    return createChip({ example });
  });
  await chipApi(name).start(1);
  location.hash = chipLink(name);
}

/** Stands in for the list while there is no chip. */
export function Welcome({ example, busy, onOpen }: Opener & { example?: Example }) {
  return (
    <section class="panel welcome">
      <img src="icon.svg" alt="" width={88} height={88} />
      <h1>No chips yet</h1>
      <p>A chip here runs real firmware to the cycle, and keeps its state when you close the page.</p>
      {example && (
        <>
          <button class="primary" disabled={busy} onClick={() => onOpen(example.name)}>
            <Icon name="run" />
            Run an example: {example.title}
          </button>
          <p class="hint">{example.description}</p>
        </>
      )}
    </section>
  );
}

export function ExampleList({ examples, busy, onOpen }: Opener & { examples: Example[] }) {
  if (examples.length === 0) return null;
  return (
    <Panel title="Examples">
      <ul class="examples">
        {examples.map((example) => (
          <li key={example.name}>
            <div>
              <strong>{example.title}</strong>
              <p class="hint">{example.description}</p>
            </div>
            <button aria-label={`Run ${example.title}`} disabled={busy} onClick={() => onOpen(example.name)}>
              <Icon name="run" />
              Run
            </button>
          </li>
        ))}
      </ul>
    </Panel>
  );
}
