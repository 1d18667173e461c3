import { useCallback, useMemo, useState } from "preact/hooks";
import { chipApi } from "../api/calls";
import { getBoard, listDeviceTypes, type Device, type DeviceType } from "../api/devices";
import type { Wiring } from "../api/types";
import { useDesk, useReading } from "../chip/desk";
import { useResource } from "../hooks/use-resource";
import { chipLink } from "../route";
import { IconButton } from "../ui/buttons";
import { Icon } from "../ui/icon";
import { DeviceCard, inBenchOrder } from "./device-card";
import { Probe } from "./probe";
import { WiringDialog } from "./wiring-dialog";
import "./devices.css";

/** The devices of another chip on the board. The page's one stream is taken, so they are asked for. */
function Neighbour({ name, types }: { name: string; types: DeviceType[] }) {
  const api = useMemo(() => chipApi(name), [name]);
  const devices = useReading(api.devices) ?? [];
  return (
    <section class="neighbour" aria-label={name}>
      <h3>
        On the same board: <a href={chipLink(name)}>{name}</a>
      </h3>
      <ul class="devices">
        {inBenchOrder(devices).map((device) => (
          <DeviceCard key={device.name} api={api} device={device} types={types}>
            {device.name}
          </DeviceCard>
        ))}
      </ul>
    </section>
  );
}

export function DevicesTab({ devices, wiring }: { devices: Device[]; wiring: Wiring }) {
  const { api, chip, model, perform } = useDesk();
  const types = useResource(listDeviceTypes).value ?? [];
  const readBoard = useCallback(
    async () => (chip.board ? getBoard(chip.board) : undefined),
    [chip.board, chip.epoch],
  );
  const neighbours = useResource(readBoard).value?.chips.filter((name) => name !== chip.name);
  const [dialog, setDialog] = useState<{ device?: Device }>();

  function drawDevice(device: Device) {
    const { name } = device;
    const wires = Object.entries(device.pins ?? {}).map(([pin, to]) => `${pin} to ${to}`);
    return (
      <DeviceCard key={name} api={api} device={device} types={types}>
        <button
          class="link"
          title={`${device.type}: ${wires.join(", ")}`}
          aria-label={`Wire ${name}`}
          onClick={() => setDialog({ device })}
        >
          {name}
        </button>
        <IconButton icon="close" label={`Remove ${name}`} onClick={() => perform(() => api.detach(name))} />
      </DeviceCard>
    );
  }

  return (
    <>
      <ul class="devices">
        {devices.length === 0 && <Probe model={model} levels={chip.pins} wiring={wiring} />}
        {inBenchOrder(devices).map(drawDevice)}
        <li>
          <button class="add-device" onClick={() => setDialog({})}>
            <Icon name="plus" />
            Add a device
          </button>
        </li>
      </ul>
      {neighbours?.map((name) => (
        <Neighbour key={name} name={name} types={types} />
      ))}
      {dialog && (
        <WiringDialog
          types={types}
          devices={devices}
          device={dialog.device}
          onClose={() => setDialog(undefined)}
        />
      )}
    </>
  );
}
