// The documents of the HTTP API, as far as the page reads them.

export type Level = 0 | 1 | "z" | "x";
export type Levels = Record<string, Level>;
export type Speed = number | "max";

export interface PinSpec {
  name: string;
  number: number;
  kind: "port" | "input" | "output" | "supply" | "ground" | "clock";
}

export interface Model {
  name: string;
  description: string;
  package: string;
  address_space: number;
  clock: { min_hz: number; max_hz: number; default_hz: number };
  pins: PinSpec[];
}

export interface Example {
  name: string;
  title: string;
  description: string;
}

export interface ChipSummary {
  name: string;
  model: string;
  clock_hz: number;
  cycle_hz: number;
  epoch: number;
  cycles: number;
  running: boolean;
  state: "active" | "waiting" | "stopped" | "reset" | "off" | "faulted";
  labels: Record<string, string>;
}

export interface ChipPage {
  chips: ChipSummary[];
  next: string | null;
}

export interface Chip extends ChipSummary {
  registers: Record<string, number>;
  pins: Levels;
  speed?: Speed;
  stop: { reason: string; detail?: string } | null;
}

/** A level, "z", a pull resistor such as "pull-up", or a voltage such as "2.5V". */
export type Driver = 0 | 1 | string;

export interface PinWiring {
  direction: "in" | "out" | "supply";
  drivers: { chip: Driver; outside: Driver };
}

export type Wiring = Record<string, PinWiring>;

export interface Edge {
  cycle: number;
  pin: string;
  level: Level;
}

export interface TracePage {
  initial: Levels;
  edges: Edge[];
  dropped: number;
  next: string | null;
}

export interface Gap {
  reason: "behind" | "epoch";
  cycle: number;
  initial: Levels;
}

export interface LoadedFirmware {
  loaded: { format: string; bytes: number };
  warnings: string[];
}

export interface SourceError {
  line: number;
  column: number;
  message: string;
  hint?: string;
}

export interface Problem {
  detail: string;
  status?: number;
  line?: number;
  errors?: SourceError[];
}
