import type { ComponentChildren, FunctionComponent } from "preact";
import type { ChipApi } from "../api/calls";
import type { Device, DeviceType } from "../api/devices";
import { useDesk } from "../chip/desk";
import { FileButton } from "../ui/buttons";
import { Keypad, Potentiometer, PushButton, Switches, type FaceProps } from "./controls";
import { Lcd, Led, SevenSegment } from "./displays";
import { SettingField, settingText } from "./settings";

const FACES: Record<string, FunctionComponent<FaceProps>> = {
  led: Led,
  "seven-segment": SevenSegment,
  hd44780: Lcd,
  button: PushButton,
  switches: Switches,
  keypad: Keypad,
  potentiometer: Potentiometer,
};

/** Any other type is a package with its readings printed on it, and its controls below. */
function Part({ device, type, operate, fill }: FaceProps) {
  const printed = type.state.length > 0 ? type.state : type.settings;
  return (
    <>
      <dl class="face part">
        {[{ name: "type", description: type.description }, ...printed].map(({ name, description }) => (
          <div title={description}>
            <dt>{name}</dt>
            <dd>{settingText(device[name]).slice(-40)}</dd>
          </div>
        ))}
      </dl>
      {type.settings
        .filter(({ operable }) => operable)
        .map((setting) =>
          setting.kind === "bytes" ? (
            <FileButton onFile={fill}>Fill</FileButton>
          ) : (
            <SettingField
              key={settingText(device[setting.name])}
              setting={setting}
              value={device[setting.name]}
              onChange={(value) => operate({ [setting.name]: value })}
            />
          ),
        )}
    </>
  );
}

/** What there is to see and press comes before the parts that only serve it. */
export function inBenchOrder(devices: Device[]): Device[] {
  const rank = (device: Device) => Number(!(device.type in FACES));
  return [...devices].sort((first, second) => rank(first) - rank(second));
}

interface Props {
  /** Of the chip that it is wired to. */
  api: ChipApi;
  device: Device;
  types: DeviceType[];
  /** The heading. */
  children: ComponentChildren;
}

export function DeviceCard({ api, device, types, children }: Props) {
  const { perform } = useDesk();
  const { name } = device;
  const type = types.find((candidate) => candidate.name === device.type);
  const Face = FACES[device.type] ?? Part;
  const operate: FaceProps["operate"] = (controls, restMs = 0) =>
    perform(async () => {
      await api.operate(
        name,
        typeof controls === "function" ? (controls(await api.device(name)) as object) : controls,
      );
      if (restMs > 0) await new Promise((resolve) => setTimeout(resolve, restMs));
    });
  return (
    <li class="device" aria-label={name}>
      <header>{children}</header>
      {type && (
        <Face
          device={device}
          type={type}
          operate={operate}
          fill={(file) => perform(() => api.fill(name, file))}
        />
      )}
    </li>
  );
}
