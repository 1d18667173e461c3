import { useCallback, useMemo } from "preact/hooks";
import { chipApi, getModel } from "../api/calls";
import { useResource } from "../hooks/use-resource";
import { LIST_LINK, type Failure } from "../route";
import { Alert } from "../ui/alert";
import { Frame } from "../ui/frame";
import { useLiveChip } from "./use-live-chip";
import { Workbench } from "./workbench";
import "./chip.css";

export function ChipView({ name, failure }: { name: string; failure: Failure }) {
  const api = useMemo(() => chipApi(name), [name]);
  const live = useLiveChip(api);
  const { chip, offline, gone } = live;
  const modelName = chip?.model;
  const model = useResource(
    useCallback(async () => (modelName ? getModel(modelName) : undefined), [modelName]),
  ).value;
  return (
    <Frame place={name} offline={offline}>
      {chip && model && <Workbench api={api} chip={chip} model={model} live={live} failure={failure} />}
      {gone && (
        <div class="stack gone">
          <Alert>{gone}</Alert>
          <a href={LIST_LINK}>Back to the list of chips</a>
        </div>
      )}
    </Frame>
  );
}
