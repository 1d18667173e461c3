import { useCallback, useState } from "preact/hooks";
import { getBoard, listDeviceTypes } from "../api/devices";
import { BoardTab } from "../bench/board";
import { PinsPanel } from "../bench/package";
import { cyclePin } from "../bench/wiring";
import { Circuit } from "../circuit/circuit";
import { DebugTab } from "../debugger/debug-tab";
import { IoRegisters } from "../debugger/io";
import { Memory } from "../debugger/memory";
import { Registers } from "../debugger/registers";
import { DevicesTab } from "../devices/devices-tab";
import { Editor } from "../editor/editor";
import { useProgram } from "../editor/use-program";
import { EpromTab } from "../eprom/eprom-tab";
import { PowerTab } from "../eprom/power-tab";
import { useCommands } from "../hooks/use-commands";
import { useResource } from "../hooks/use-resource";
import type { Failure } from "../route";
import { TestsTab } from "../scenario/tests-tab";
import { SerialTab } from "../terminal/serial-tab";
import { Alert } from "../ui/alert";
import { Tabs } from "../ui/tabs";
import { Waveform } from "../waveform/waveform";
import { DeskContext, useDesk, useReading, type Desk, type Place } from "./desk";
import { Toolbar, type Layout } from "./toolbar";
import type { LiveChip } from "./use-live-chip";

const TEST_COPY_LABEL = "failed-test";

interface Props {
  live: LiveChip;
  failure: Failure;
}

function Instruments({ live, failure, revealed }: Props & { revealed?: Place }) {
  const { api, chip, model, perform } = useDesk();
  const wiring = useReading(api.wiring) ?? {};
  const breakpoints = useReading(api.breakpoints) ?? [];
  const diagnostics = useReading(api.diagnostics) ?? [];
  const board = useReading(
    useCallback(async () => (chip.board ? getBoard(chip.board) : undefined), [chip.board]),
  );
  const types = useResource(listDeviceTypes).value ?? [];
  const { devices } = live;
  const bench = { devices, types, wiring, board };
  const [layout, setLayout] = useState<Layout>("Desk");

  const tabs = [
    { name: "Devices", view: layout === "Desk" && <DevicesTab {...bench} /> },
    { name: "Serial", view: <SerialTab events={live.serialEvents} /> },
    {
      name: "Debug",
      count: diagnostics.length,
      view: <DebugTab breakpoints={breakpoints} diagnostics={diagnostics} />,
    },
    { name: "Memory", view: <Memory /> },
    { name: "I/O", view: <IoRegisters /> },
    { name: "ROM", view: <EpromTab /> },
    { name: "Power", view: <PowerTab wiring={wiring} /> },
    { name: "Board", view: <BoardTab /> },
    { name: "Tests", view: <TestsTab /> },
  ];
  return (
    <div class="workbench" data-layout={layout}>
      <Toolbar layout={layout} onLayout={setLayout} />
      {layout === "Bench" && <Circuit {...bench} />}
      <Editor breakpoints={breakpoints} revealed={revealed} />
      <div class="instruments">
        <Registers />
        <Tabs label="Instruments" tabs={tabs} />
      </div>
      <PinsPanel
        model={model}
        levels={chip.pins}
        wiring={wiring}
        devices={devices}
        onClickPin={(pin) => perform(() => cyclePin(api, pin))}
      />
      <Waveform recording={live.recording} board={board} markedCycle={failure.cycle} />
    </div>
  );
}

export function Workbench({ api, chip, model, ...rest }: Props & Pick<Desk, "api" | "chip" | "model">) {
  const { perform, done, problem, report, dismiss } = useCommands();
  const program = useProgram(api, chip);
  const [revealed, reveal] = useState<Place>();
  const [copyNoted, setCopyNoted] = useState(false);
  const isTestCopy = Array.isArray(chip.labels) && chip.labels.includes(TEST_COPY_LABEL);
  return (
    <DeskContext.Provider value={{ api, chip, model, program, perform, commandsDone: done, report, reveal }}>
      <Instruments {...rest} revealed={revealed} />
      <div class="stack alerts">
        {problem && <Alert onDismiss={dismiss}>{problem.detail}</Alert>}
        {isTestCopy && !copyNoted && (
          <Alert onDismiss={() => setCopyNoted(true)}>
            <strong>This is a copy on which a test failed.</strong> {rest.failure.message}
            <p class="hint">It is deleted after an hour, so go back to change your code.</p>
          </Alert>
        )}
        {chip.state === "faulted" && (
          <Alert>
            <strong>Faulted.</strong> {chip.stop?.detail}
          </Alert>
        )}
      </div>
    </DeskContext.Provider>
  );
}
