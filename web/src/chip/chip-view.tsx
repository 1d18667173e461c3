import { useCallback, useEffect, useMemo } from "preact/hooks";
import { chipApi, getModel, type ChipApi } from "../api/calls";
import type { Chip } from "../api/types";
import { Lamp } from "../bench/lamp";
import { Package } from "../bench/package";
import { nextDrive } from "../bench/pin";
import { useCommands } from "../hooks/use-commands";
import { useResource } from "../hooks/use-resource";
import { LIST_LINK } from "../route";
import { Alert } from "../ui/alert";
import { Frame } from "../ui/frame";
import type { Recording } from "../waveform/recording";
import { Waveform } from "../waveform/waveform";
import { Firmware } from "./firmware";
import { Registers } from "./registers";
import { Toolbar } from "./toolbar";
import { useLiveChip } from "./use-live-chip";
import "./chip.css";

/** The stream carries levels alone, so directions and drivers are asked for, at most this often. */
const WIRING_SPACING_MS = 200;

interface WorkbenchProps {
  api: ChipApi;
  chip: Chip;
  recording: Recording;
}

function Workbench({ api, chip, recording }: WorkbenchProps) {
  const { perform, problem, dismiss } = useCommands();
  const model = useResource(useCallback(() => getModel(chip.model), [chip.model])).value;
  const { value: wiring = {}, reload: reloadWiring } = useResource(api.wiring, WIRING_SPACING_MS);
  useEffect(reloadWiring, [chip, reloadWiring]);
  if (!model) return null;

  // Asks first, since a quick second click comes before the wiring on screen has caught up.
  const cyclePin = (pin: string) => perform(async () => api.drive(pin, nextDrive((await api.wiring())[pin])));

  return (
    <div class="workbench">
      <Toolbar api={api} chip={chip} perform={perform} />
      <Package model={model} levels={chip.pins} wiring={wiring} onClickPin={cyclePin} />
      <div class="stack instruments">
        {problem && <Alert onDismiss={dismiss}>{problem.detail}</Alert>}
        {chip.state === "faulted" && (
          <Alert>
            <strong>Faulted.</strong> {chip.stop?.detail}
          </Alert>
        )}
        <div class="readouts">
          <Lamp model={model} levels={chip.pins} wiring={wiring} />
          <Registers model={model} chip={chip} />
          <Firmware api={api} />
        </div>
        <Waveform model={model} chip={chip} recording={recording} vcdUrl={api.vcdUrl} />
      </div>
    </div>
  );
}

export function ChipView({ name }: { name: string }) {
  const api = useMemo(() => chipApi(name), [name]);
  const { chip, recording, offline, gone } = useLiveChip(api);
  return (
    <Frame place={name} offline={offline}>
      {chip && <Workbench api={api} chip={chip} recording={recording} />}
      {gone && (
        <div class="stack gone">
          <Alert>{gone}</Alert>
          <a href={LIST_LINK}>Back to the list of chips</a>
        </div>
      )}
    </Frame>
  );
}
