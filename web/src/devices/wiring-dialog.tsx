import { useState } from "preact/hooks";
import type { Device, DeviceType } from "../api/devices";
import { ApiError } from "../api/request";
import { useDesk } from "../chip/desk";
import { useCommands } from "../hooks/use-commands";
import { Alert } from "../ui/alert";
import { Dialog } from "../ui/dialog";
import { Form } from "../ui/form";
import { Select } from "../ui/select";
import { SettingField, settingValue } from "./settings";

interface Props {
  types: DeviceType[];
  devices: Device[];
  /** The one to rewire; without it a new one is added. */
  name?: string;
  onClose: () => void;
}

function freeName(type: string, devices: Device[]): string {
  for (let number = 1; ; number++) {
    const name = `${type}${/\d$/.test(type) ? "-" : ""}${number}`;
    if (!devices.some((device) => device.name === name)) return name;
  }
}

export function WiringDialog({ types, devices, name: given, onClose }: Props) {
  const device = devices.find(({ name }) => name === given);
  const { api, chip } = useDesk();
  const { perform, problem, busy } = useCommands();
  const [typeName, setTypeName] = useState(device?.type ?? "led");
  const type = types.find(({ name }) => name === typeName);
  if (!type) return null;
  const settings = type.settings.filter(({ operable }) => !operable);
  const terminals = [
    ...Object.keys(chip.pins),
    "5V",
    "GND",
    ...devices.flatMap(
      (other) =>
        types.find(({ name }) => name === other.type)?.pins.map((pin) => `${other.name}.${pin.name}`) ?? [],
    ),
  ];

  const save = (field: (name: string) => string) =>
    perform(async () => {
      const name = device?.name ?? field("device name");
      if (!device && devices.some((other) => other.name === name))
        throw new ApiError({ detail: `There is already a device named ${name}.` });
      // Rewiring replaces the device, so how it was set has to go along.
      const present = device && (await api.device(name));
      const wires = type.pins.map((pin) => [pin.name, field(`pin ${pin.name}`)]).filter(([, to]) => to);
      await api.attach(name, {
        type: type.name,
        pins: type.pins.length > 0 ? (Object.fromEntries(wires) as object) : undefined,
        ...Object.fromEntries(
          type.settings.map((one) => [
            one.name,
            one.operable ? present?.[one.name] : settingValue(one, field(one.name)),
          ]),
        ),
      });
      onClose();
    });

  return (
    <Dialog title={device ? `Wire ${device.name}` : "Add a device"} class="wiring" onClose={onClose}>
      <Form class="stack" onSubmit={save}>
        {!device && (
          <div class="fields">
            <label>
              Type
              <Select value={typeName} choices={types.map(({ name }) => name)} onChange={setTypeName} />
            </label>
            <label>
              Name
              <input key={typeName} name="device name" required defaultValue={freeName(typeName, devices)} />
            </label>
          </div>
        )}
        <p class="hint">{type.description}</p>
        <fieldset class="fields" key={`pins of ${typeName}`} hidden={type.pins.length === 0}>
          <legend>Wire its pins to</legend>
          {type.pins.map(({ name }) => (
            <label>
              {name}
              <input
                name={`pin ${name}`}
                list="terminals"
                placeholder="nothing"
                defaultValue={device?.pins?.[name]}
              />
            </label>
          ))}
        </fieldset>
        <datalist id="terminals">
          {terminals.map((name) => (
            <option value={name} />
          ))}
        </datalist>
        <fieldset class="fields" key={typeName} hidden={settings.length === 0}>
          <legend>Settings</legend>
          {settings.map((setting) => (
            <SettingField setting={setting} value={device ? device[setting.name] : setting.default} />
          ))}
        </fieldset>
        {problem && <Alert>{problem.detail}</Alert>}
        <footer>
          <button type="button" onClick={onClose}>
            Cancel
          </button>
          <button class="primary" disabled={busy}>
            {device ? "Save" : "Add"}
          </button>
        </footer>
      </Form>
    </Dialog>
  );
}
