// Devices and boards.
import { apiUrl, request } from "./request";
import type { Chip } from "./types";

/** Its settings and state are further fields, which its type lists. */
export interface Device extends Record<string, unknown> {
  name: string;
  type: string;
  pins?: Record<string, string>;
}

export interface Setting {
  name: string;
  description: string;
  kind: string;
  operable: boolean;
  choices?: string[];
  default?: unknown;
}

export interface DeviceType {
  name: string;
  description: string;
  pins: { name: string }[];
  settings: Setting[];
  state: { name: string; description: string }[];
}

export interface Board {
  name: string;
  chips: string[];
  wires: string[][];
}

export interface TimedBoard extends Board {
  /** Each chip's cycle when the board's time began. */
  origins: number[];
  /** Chips that the user may not see have been left out. */
  partial?: boolean;
}

export const listDeviceTypes = async () =>
  (await request<{ device_types: DeviceType[] }>("GET", "device-types")).device_types;

const boardPath = (name: string) => `boards/${encodeURIComponent(name)}`;
export const getBoard = (name: string) => request<TimedBoard>("GET", boardPath(name));
export const boardVcdUrl = (name: string) => apiUrl(`${boardPath(name)}/trace?format=vcd`);
export const putBoard = ({ name, chips, wires }: Board) =>
  request<Board>("PUT", boardPath(name), { chips, wires });
export const deleteBoard = (name: string) => request<unknown>("DELETE", boardPath(name));
export const createBoard = (example: string, name?: string) =>
  request<Board>("POST", "boards", { example, name });

export function devicesApi(chipPath: string) {
  const path = (name: string) => `${chipPath}/devices/${encodeURIComponent(name)}`;
  return {
    devices: async () => (await request<{ devices: Device[] }>("GET", `${chipPath}/devices`)).devices,
    device: (name: string) => request<Device>("GET", path(name)),
    attach: (name: string, device: object) => request<Chip>("PUT", path(name), device),
    operate: (name: string, controls: object) => request<Device>("PATCH", path(name), controls),
    fill: (name: string, file: File) => request<Device>("PUT", `${path(name)}/contents`, file),
    detach: (name: string) => request<unknown>("DELETE", path(name)),
  };
}
