import { useEffect, useLayoutEffect, useReducer, useRef, useState } from "preact/hooks";
import type { Chip, Model } from "../api/types";
import { LevelMark } from "../bench/pin";
import { formatTime } from "../format";
import { Icon } from "../ui/icon";
import { Panel } from "../ui/panel";
import { drawAxis, drawLanes } from "./draw";
import type { Recording } from "./recording";
import { TimeScale, automaticSpan } from "./time-scale";
import "./waveform.css";

const AUTOMATIC = 0;
const SPANS = [1e-4, 1e-3, 5e-3, 0.02, 0.1, 1, 5, 20, 100];

interface Props {
  model: Model;
  chip: Chip;
  recording: Recording;
  vcdUrl: string;
}

/** Pins that have changed come first, where they are seen with no scrolling. */
function laneOrder(model: Model, chip: Chip, recording: Recording): string[] {
  const moved = (pin: string) => Number((recording.signals.get(pin)?.changes ?? 0) > 0);
  return model.pins
    .map((pin) => pin.name)
    .filter((pin) => pin in chip.pins)
    .sort((first, second) => moved(second) - moved(first));
}

/** Renders again when anything but the props changes the picture: edges, the window's size, the theme. */
function useRedraws(recording: Recording): void {
  const [, redraw] = useReducer<number, unknown>((count) => count + 1, 0);
  useEffect(() => {
    const listening = new AbortController();
    addEventListener("resize", redraw, { signal: listening.signal });
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw, {
      signal: listening.signal,
    });
    recording.onChange = () => redraw(undefined);
    recording.onChange();
    return () => {
      listening.abort();
      recording.onChange = undefined;
    };
  }, [recording]);
}

export function Waveform({ model, chip, recording, vcdUrl }: Props) {
  const [chosenSpan, setChosenSpan] = useState(AUTOMATIC);
  const span = useRef(0);
  const axis = useRef<HTMLCanvasElement>(null);
  const lanes = useRef<HTMLCanvasElement>(null);
  const pins = laneOrder(model, chip, recording);
  useRedraws(recording);

  useLayoutEffect(() => {
    const frame = requestAnimationFrame(() => {
      const axisContext = axis.current?.getContext("2d");
      const lanesContext = lanes.current?.getContext("2d");
      if (!axisContext || !lanesContext) return;
      span.current = chosenSpan || automaticSpan(recording, chip.cycle_hz, span.current);
      const scale = new TimeScale(
        span.current,
        recording.now,
        chip.cycle_hz,
        lanesContext.canvas.clientWidth,
      );
      drawAxis(axisContext, scale);
      drawLanes(lanesContext, scale, recording, pins);
    });
    return () => cancelAnimationFrame(frame);
  });

  const tools = (
    <>
      <label class="field">
        Span
        <select value={chosenSpan} onChange={(event) => setChosenSpan(Number(event.currentTarget.value))}>
          <option value={AUTOMATIC}>Automatic</option>
          {SPANS.map((seconds) => (
            <option key={seconds} value={seconds}>
              {formatTime(seconds, seconds)}
            </option>
          ))}
        </select>
      </label>
      <a class="button" href={vcdUrl} download={`${chip.name}.vcd`}>
        <Icon name="download" />
        Download VCD
      </a>
    </>
  );
  return (
    <Panel title="Waveform" class="waveform" tools={tools}>
      <div class="lanes" tabIndex={0} role="group" aria-label="Lanes">
        <div class="axis">
          <canvas ref={axis} aria-hidden="true" />
        </div>
        <ul>
          {pins.map((pin) => (
            <li key={pin}>
              {pin}
              <LevelMark level={chip.pins[pin]} />
            </li>
          ))}
        </ul>
        <div class="plot">
          <canvas ref={lanes} role="img" aria-label="Each pin's level over time" />
        </div>
      </div>
    </Panel>
  );
}
