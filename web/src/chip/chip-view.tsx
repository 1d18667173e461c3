import { useCallback, useEffect, useMemo, useState } from "preact/hooks";
import { chipApi, getModel } from "../api/calls";
import { scope } from "../api/scope";
import { useResource } from "../hooks/use-resource";
import { viewLink, type Failure } from "../route";
import { Alert } from "../ui/alert";
import { Frame } from "../ui/frame";
import { LayoutSwitch, type Layout } from "./layouts";
import { useLiveChip } from "./use-live-chip";
import { Workbench } from "./workbench";
import "./chip.css";

export function ChipView({ name, failure }: { name: string; failure: Failure }) {
  const api = useMemo(() => chipApi(name), [name]);
  const live = useLiveChip(api);
  const { chip, offline, gone } = live;
  const [layout, setLayout] = useState<Layout>("Desk");
  const modelName = chip?.model;
  // Events do not say whose the chip is, or what the user may do with it.
  const { value: setting, reload } = useResource(
    useCallback(async () => {
      if (!modelName) return undefined;
      const [model, document] = await Promise.all([getModel(modelName), scope.member && api.get()]);
      return { model, owner: document?.owner, access: document?.access ?? "owner" };
    }, [api, modelName]),
  );
  useEffect(() => scope.member && reload(), [live.connections]);

  const tools = chip && <LayoutSwitch layout={layout} onChange={setLayout} />;
  return (
    <Frame title={name} area="Chips" offline={offline} tools={tools}>
      {chip && setting && (
        <Workbench api={api} chip={chip} {...setting} live={live} layout={layout} failure={failure} />
      )}
      {gone && (
        <div class="stack narrow">
          <Alert>{gone}</Alert>
          <a href={viewLink()}>Back to the list of chips</a>
        </div>
      )}
    </Frame>
  );
}
