import { useRef, useState } from "preact/hooks";
import type { ChipApi } from "../api/calls";
import { problemOf } from "../api/request";
import type { LoadedFirmware, Problem } from "../api/types";
import { formatCount } from "../format";
import { useFileDrop } from "../hooks/use-file-drop";
import { Alert } from "../ui/alert";
import { Icon } from "../ui/icon";
import { Panel } from "../ui/panel";
import { SourceErrors } from "./source-errors";

const FORMAT_NAMES: Record<string, string> = {
  srec: "S-records",
  ihex: "Intel HEX",
  bin: "a raw binary",
  asm: "assembly source",
};

interface Outcome {
  fileName: string;
  reply?: LoadedFirmware;
  problem?: Problem;
  /** The file's text, where the problem points into it. */
  text?: string;
}

async function load(api: ChipApi, file: File): Promise<Outcome> {
  try {
    return { fileName: file.name, reply: await api.loadFirmware(file) };
  } catch (error) {
    const problem = problemOf(error);
    return { fileName: file.name, problem, text: problem.errors && (await file.text()) };
  }
}

function Summary({ fileName, reply: { loaded } }: { fileName: string; reply: LoadedFirmware }) {
  return (
    <>
      Loaded <strong>{fileName}</strong>: {formatCount(loaded.bytes)} bytes from{" "}
      {FORMAT_NAMES[loaded.format] ?? loaded.format}.
    </>
  );
}

export function Firmware({ api }: { api: ChipApi }) {
  const [outcome, setOutcome] = useState<Outcome>();
  const picker = useRef<HTMLInputElement>(null);
  const take = (file: File) => void load(api, file).then(setOutcome);
  const hovering = useFileDrop(take);

  function takePicked(input: HTMLInputElement) {
    const file = input.files?.[0];
    if (file) take(file);
    // Or picking the same file again, once edited, would raise no event.
    input.value = "";
  }

  const chooser = (
    <button onClick={() => picker.current?.click()}>
      <Icon name="upload" />
      Choose a file
    </button>
  );
  const warnings = outcome?.reply?.warnings ?? [];
  return (
    <>
      <Panel title="Firmware" class="firmware" tools={chooser}>
        <input ref={picker} type="file" hidden onChange={(event) => takePicked(event.currentTarget)} />
        <div class="drop-zone" role="status">
          <p>
            {outcome?.reply ? (
              <Summary fileName={outcome.fileName} reply={outcome.reply} />
            ) : (
              "Drop assembly source, S-records, Intel HEX or a binary here."
            )}
          </p>
        </div>
      </Panel>
      {warnings.length > 0 && (
        <ul class="warnings" aria-label="Warnings">
          {warnings.map((warning) => (
            <li>
              <strong>Warning:</strong> {warning}
            </li>
          ))}
        </ul>
      )}
      {outcome?.problem && (
        <Alert onDismiss={() => setOutcome(undefined)}>
          <strong>{outcome.fileName} was not loaded.</strong> {outcome.problem.detail}
          {outcome.problem.errors && (
            <SourceErrors errors={outcome.problem.errors} source={outcome.text ?? ""} />
          )}
        </Alert>
      )}
      {hovering && <div class="drop-curtain">Drop the file to erase and program this chip</div>}
    </>
  );
}
