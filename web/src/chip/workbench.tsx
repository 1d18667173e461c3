import { useState } from "preact/hooks";
import { BoardTab } from "../bench/board";
import { Package } from "../bench/package";
import { nextDrive } from "../bench/pin";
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
import { TestsTab } from "../scenario/tests-tab";
import { SerialTab } from "../terminal/serial-tab";
import { Alert } from "../ui/alert";
import { Tabs } from "../ui/tabs";
import { Waveform } from "../waveform/waveform";
import { DeskContext, useDesk, useReading, type Desk, type Place } from "./desk";
import { Toolbar } from "./toolbar";
import type { LiveChip } from "./use-live-chip";

const TEST_COPY_LABEL = "failed-test";

interface Props {
  live: LiveChip;
  markedCycle?: number;
}

function Instruments({ live, markedCycle, revealed }: Props & { revealed?: Place }) {
  const { api, chip, model, perform } = useDesk();
  const wiring = useReading(api.wiring) ?? {};
  const breakpoints = useReading(api.breakpoints) ?? [];
  const diagnostics = useReading(api.diagnostics) ?? [];
  const { devices } = live;

  // Asks first, since a quick second click comes before the wiring on screen has caught up.
  const cyclePin = (pin: string) => perform(async () => api.drive(pin, nextDrive((await api.wiring())[pin])));

  const tabs = [
    { name: "Devices", view: <DevicesTab devices={devices} wiring={wiring} /> },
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
    <div class="workbench">
      <Toolbar />
      <Editor breakpoints={breakpoints} revealed={revealed} />
      <div class="instruments">
        <Registers />
        <Tabs label="Instruments" tabs={tabs} />
      </div>
      <Package model={model} levels={chip.pins} wiring={wiring} devices={devices} onClickPin={cyclePin} />
      <Waveform recording={live.recording} markedCycle={markedCycle} />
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
            <strong>This is a copy on which a test failed.</strong> It is deleted after an hour, so go back to
            change your code.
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
