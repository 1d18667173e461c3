import { useEffect, useState } from "preact/hooks";
import type { ChipApi } from "../api/calls";
import type { Device } from "../api/devices";
import { isOffline } from "../api/request";
import { ChipStream } from "../api/stream";
import type { Chip } from "../api/types";
import { Recorder } from "../waveform/recorder";
import type { Recording } from "../waveform/recording";

/** A chip with no devices gets no event for them, so a document with none behind it is a reason to ask. */
const DEVICES_PATIENCE_MS = 150;

export interface LiveChip {
  chip?: Chip;
  recording: Recording;
  devices: Device[];
  /** Grows with each piece of serial output. */
  serialEvents: number;
  /** Grows each time that the stream begins anew. */
  connections: number;
  offline: boolean;
  /** Why the chip cannot be shown. */
  gone?: string;
}

/** Follows a chip through the page's one event stream. */
export function useLiveChip(api: ChipApi): LiveChip {
  const [recorder] = useState(() => new Recorder(api));
  const [live, setLive] = useState<Pick<LiveChip, "chip" | "offline" | "gone">>({ offline: false });
  const [devices, setDevices] = useState<Device[]>([]);
  const [connections, setConnections] = useState(0);
  const [serialEvents, setSerialEvents] = useState(0);

  useEffect(() => {
    let asking: number | undefined;
    let hasDevices = false;
    function takeDevices(list: Device[]) {
      clearTimeout(asking);
      asking = undefined;
      hasDevices = list.length > 0;
      setDevices(list);
    }
    const askForDevices = () => void api.devices().then(takeDevices, () => (asking = undefined));

    const stream = new ChipStream(api, {
      connected: (chip) => {
        void recorder.catchUp(chip);
        setConnections((count) => count + 1);
      },
      chip: (chip) => {
        if (hasDevices) asking ??= setTimeout(askForDevices, DEVICES_PATIENCE_MS);
        recorder.addDocument(chip);
        setLive({ chip, offline: false });
      },
      edges: (edges) => recorder.addEdges(edges),
      gap: (gap) => recorder.addGap(gap),
      serial: () => setSerialEvents((count) => count + 1),
      devices: takeDevices,
      interrupted: (problem) =>
        setLive(({ chip }) =>
          isOffline(problem) ? { chip, offline: true } : { offline: false, gone: problem.detail },
        ),
      gone: (reason) => setLive({ offline: false, gone: reason }),
    });
    return () => {
      clearTimeout(asking);
      stream.close();
    };
  }, [api, recorder]);
  return { ...live, devices, serialEvents, connections, recording: recorder.recording };
}
