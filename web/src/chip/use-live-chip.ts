import { useEffect, useState } from "preact/hooks";
import type { ChipApi } from "../api/calls";
import { ChipStream } from "../api/stream";
import type { Chip } from "../api/types";
import { Recorder } from "../waveform/recorder";
import type { Recording } from "../waveform/recording";

interface LiveChip {
  chip?: Chip;
  recording: Recording;
  offline: boolean;
  /** Why the chip cannot be shown any more. */
  gone?: string;
}

/** Follows a chip through the page's one event stream. */
export function useLiveChip(api: ChipApi): LiveChip {
  const [recorder] = useState(() => new Recorder(api));
  const [live, setLive] = useState<Omit<LiveChip, "recording">>({ offline: false });

  useEffect(() => {
    const stream = new ChipStream(api, {
      connected: (chip) => void recorder.catchUp(chip),
      chip: (chip) => {
        recorder.addDocument(chip);
        setLive({ chip, offline: false });
      },
      edges: (edges) => recorder.addEdges(edges),
      gap: (gap) => recorder.addGap(gap),
      offline: () => setLive(({ chip }) => ({ chip, offline: true })),
      gone: (reason) => setLive({ offline: false, gone: reason }),
    });
    return () => stream.close();
  }, [api, recorder]);
  return { ...live, recording: recorder.recording };
}
