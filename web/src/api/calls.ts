import { apiUrl, request } from "./request";
import type {
  Chip,
  ChipPage,
  Driver,
  Example,
  LoadedFirmware,
  Model,
  Speed,
  TracePage,
  Wiring,
} from "./types";

const CHIPS_A_PAGE = 50;
const EDGES_A_PAGE = 10_000;

export interface NewChip {
  name?: string;
  model?: string;
  example?: string;
  clock_hz?: number;
}

function pageQuery(limit: number, after: string | null): string {
  return `limit=${limit}` + (after === null ? "" : `&after=${encodeURIComponent(after)}`);
}

export const listModels = async () => (await request<{ models: Model[] }>("GET", "models")).models;
export const getModel = (name: string) => request<Model>("GET", `models/${encodeURIComponent(name)}`);
export const listExamples = async () => (await request<{ examples: Example[] }>("GET", "examples")).examples;
export const listChips = (after: string | null) =>
  request<ChipPage>("GET", `chips?${pageQuery(CHIPS_A_PAGE, after)}`);
export const createChip = (chip: NewChip) => request<Chip>("POST", "chips", chip);

/** The routes under one chip. */
export function chipApi(name: string) {
  const path = `chips/${encodeURIComponent(name)}`;
  const act = (action: string, body?: object) => request<Chip>("POST", `${path}/${action}`, body);
  return {
    eventsUrl: apiUrl(`${path}/events`),
    vcdUrl: apiUrl(`${path}/trace?format=vcd`),
    get: () => request<Chip>("GET", path),
    delete: () => request<unknown>("DELETE", path),
    start: (speed: Speed) => act("start", { speed }),
    stop: () => act("stop"),
    step: () => act("step"),
    reset: () => act("reset"),
    power: (on: boolean) => act("power", { on }),
    loadFirmware: (file: Blob) => request<LoadedFirmware>("PUT", `${path}/firmware`, file),
    wiring: async () => (await request<{ pins: Wiring }>("GET", `${path}/pins`)).pins,
    drive: (pin: string, driver: Driver) => request<Chip>("PATCH", `${path}/pins`, { [pin]: driver }),
    trace: (after: string | null) =>
      request<TracePage>("GET", `${path}/trace?${pageQuery(EDGES_A_PAGE, after)}`),
  };
}

export type ChipApi = ReturnType<typeof chipApi>;
