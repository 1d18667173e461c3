import { useCallback, useState } from "preact/hooks";
import type { Board, Device, DeviceType } from "../api/devices";
import type { Wiring } from "../api/types";
import { addBoardWire, changeBoard, wireLead, withoutEnds } from "../bench/wiring";
import { useDesk, useReading } from "../chip/desk";
import { Guard } from "../chip/guard";
import { WiringDialog } from "../devices/wiring-dialog";
import { Icon } from "../ui/icon";
import { Panel } from "../ui/panel";
import { StationView } from "./station-view";
import { fullName, localName, readStation, wiresOf, type Terminal } from "./stations";
import { useRoutes } from "./use-routes";
import "./circuit.css";

const WIRE_COLOURS = 7;
const RAILS = ["5V", "GND"];

interface Props {
  devices: Device[];
  types: DeviceType[];
  wiring: Wiring;
  board?: Board;
}

/** The chips of a board with their devices and wires. A click on two terminals joins them. */
export function Circuit({ devices, types, wiring, board }: Props) {
  const { api, chip, model, access, perform } = useDesk();
  const others = board?.chips.filter((name) => name !== chip.name) ?? [];
  const neighbours = useReading(useCallback(() => Promise.all(others.map(readStation)), [others.join()]));
  const stations = [{ api, chip, model, wiring, devices }, ...(neighbours ?? [])];
  const { sheet, wires, room } = useRoutes(wiresOf(stations, board));
  const [picked, setPicked] = useState<Terminal>();
  const [dialog, setDialog] = useState<{ name?: string }>();

  const targetOf = ({ chip, device, pin }: Terminal) =>
    stations.find((one) => one.chip.name === chip)?.devices.find(({ name }) => name === device)?.pins?.[pin];
  const isOnBoardWire = (terminal: Terminal) => board?.wires.flat().includes(fullName(terminal));
  function finish(command: () => Promise<unknown>) {
    setPicked(undefined);
    perform(command);
  }
  function join(first: Terminal, second: Terminal) {
    // A lead holds one wire, so of two leads an open one takes it.
    const secondHolds = second.device && (!first.device || (targetOf(first) && !targetOf(second)));
    const [lead, target] = secondHolds ? [second, first] : [first, second];
    return lead.device && lead.chip === target.chip
      ? wireLead(lead.chip, lead.device, lead.pin, localName(target))
      : addBoardWire(api, [fullName(first), fullName(second)]);
  }
  function pick(terminal: Terminal) {
    if (!picked) setPicked(terminal);
    else if (fullName(picked) === fullName(terminal)) setPicked(undefined);
    else finish(() => join(picked, terminal));
  }
  async function cut(terminal: Terminal) {
    if (terminal.device && targetOf(terminal)) await wireLead(terminal.chip, terminal.device, terminal.pin);
    if (isOnBoardWire(terminal))
      await changeBoard(api, ({ wires }) => ({
        wires: withoutEnds(wires, (end) => end === fullName(terminal)),
      }));
  }

  function drawChoices(terminal: Terminal) {
    const { device, pin } = terminal;
    return (
      <>
        {device &&
          RAILS.map((rail) => (
            <button onClick={() => finish(() => wireLead(terminal.chip, device, pin, rail))}>
              To {rail}
            </button>
          ))}
        {(targetOf(terminal) ?? isOnBoardWire(terminal)) && (
          <button onClick={() => finish(() => cut(terminal))}>Cut its wire</button>
        )}
        <button onClick={() => setPicked(undefined)}>Cancel</button>
      </>
    );
  }
  const tools = (
    <>
      <p class="hint" role="status">
        {picked ? `Now click where ${localName(picked)} is to go.` : "Click two terminals to wire them."}
      </p>
      {picked ? (
        drawChoices(picked)
      ) : (
        <button onClick={() => setDialog({})}>
          <Icon name="plus" />
          Add a device
        </button>
      )}
    </>
  );

  return (
    <Panel title="Bench" class="circuit" tools={access !== "read" && tools}>
      <div class="table-top" tabIndex={0} onKeyDown={({ key }) => key === "Escape" && setPicked(undefined)}>
        <div
          ref={sheet}
          class="sheet"
          style={{ "--left": `${room.left}px`, "--right": `${room.right}px`, "--top": `${room.top}px` }}
        >
          <svg class="wires" aria-hidden="true">
            {wires.map(({ ends, path }, index) => (
              <g
                data-colour={index % WIRE_COLOURS}
                class={picked && !ends.includes(fullName(picked)) ? "faint" : undefined}
              >
                <title>{ends.join(" to ")}</title>
                <path class="sleeve" d={path} />
                <path d={path} />
              </g>
            ))}
          </svg>
          {stations.map((station) => (
            <Guard key={station.chip.name}>
              <StationView
                station={station}
                types={types}
                picked={picked}
                onPick={pick}
                onOpenDevice={station.api === api ? (name) => setDialog({ name }) : undefined}
              />
            </Guard>
          ))}
        </div>
      </div>
      {dialog && (
        <WiringDialog
          types={types}
          devices={devices}
          name={dialog.name}
          onClose={() => setDialog(undefined)}
        />
      )}
    </Panel>
  );
}
