import { useState } from "preact/hooks";
import { createChip, listModels } from "../api/calls";
import { ApiError } from "../api/request";
import { partNumber } from "../format";
import { useCommands } from "../hooks/use-commands";
import { useResource } from "../hooks/use-resource";
import { chipLink } from "../route";
import { Alert } from "../ui/alert";
import { FileButton } from "../ui/buttons";
import { Panel } from "../ui/panel";

const MEGAHERTZ = 1e6;

/** Values are judged by the daemon alone, whose refusals say what it would accept. */
export function CreateForm() {
  const models = useResource(listModels).value ?? [];
  const [modelName, setModelName] = useState<string>();
  const [name, setName] = useState("");
  const [megahertz, setMegahertz] = useState("");
  const { perform, busy, problem } = useCommands();
  const model = models.find((candidate) => candidate.name === modelName) ?? models[0];

  const importChip = (file: File) =>
    perform(async () => {
      const exported = (await new Response(file).json().catch(() => {
        throw new ApiError({ detail: `${file.name} is not an exported chip: it is not JSON.` });
      })) as unknown;
      location.hash = chipLink((await createChip({ import: exported, name: name.trim() || undefined })).name);
    });

  function submit(event: Event) {
    event.preventDefault();
    perform(async () => {
      const chip = await createChip({
        model: model?.name,
        name: name.trim() || undefined,
        clock_hz: megahertz ? Math.round(Number(megahertz) * MEGAHERTZ) : undefined,
      });
      location.hash = chipLink(chip.name);
    });
  }

  return (
    <Panel title="New chip" tools={<FileButton onFile={importChip}>Import</FileButton>}>
      <form class="create-form" onSubmit={submit}>
        <label class="wide">
          Model
          <select value={model?.name} onChange={(event) => setModelName(event.currentTarget.value)}>
            {models.map((choice) => (
              <option key={choice.name} value={choice.name}>
                {partNumber(choice.name)}
              </option>
            ))}
          </select>
        </label>
        <p class="wide hint">{model?.description}</p>
        <label>
          Name
          <input
            placeholder="optional"
            autocomplete="off"
            spellcheck={false}
            value={name}
            onInput={(event) => setName(event.currentTarget.value)}
          />
        </label>
        <label>
          Clock, MHz
          <input
            type="number"
            step="any"
            placeholder={model && String(model.clock.default_hz / MEGAHERTZ)}
            value={megahertz}
            onInput={(event) => setMegahertz(event.currentTarget.value)}
          />
        </label>
        {problem && <Alert>{problem.detail}</Alert>}
        <button class="wide" disabled={!model || busy}>
          Create chip
        </button>
      </form>
    </Panel>
  );
}
