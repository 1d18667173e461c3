import type { ChipApi } from "./calls";
import type { Device } from "./devices";
import { problemOf } from "./request";
import type { Chip, Edge, Gap } from "./types";

const RETRY_MS = 1000;

export interface StreamListener {
  /** The first document of each connection. Edges from before it were not streamed. */
  connected(chip: Chip): void;
  chip(chip: Chip): void;
  edges(edges: Edge[]): void;
  gap(gap: Gap): void;
  /** The chip has sent something on its serial line. */
  serial(): void;
  devices(devices: Device[]): void;
  /** The connection is lost, and the stream is trying again. */
  offline(): void;
  /** The chip is not there, and the stream has ended. */
  gone(reason: string): void;
}

/**
 * A chip's events, for as long as the tab is visible: a browser has six connections to a host for all
 * its tabs. It does its own retrying, since EventSource gives up for good on a proxy's 502.
 */
export class ChipStream {
  private source?: EventSource;
  private retry?: number;
  private readonly closing = new AbortController();

  constructor(
    private readonly api: ChipApi,
    private readonly listener: StreamListener,
  ) {
    document.addEventListener("visibilitychange", () => this.connect(), { signal: this.closing.signal });
    this.connect();
  }

  close(): void {
    this.closing.abort();
    this.disconnect();
  }

  private disconnect(): void {
    clearTimeout(this.retry);
    this.source?.close();
  }

  private connect(): void {
    this.disconnect();
    if (document.hidden || this.closing.signal.aborted) return;

    const source = (this.source = new EventSource(this.api.eventsUrl));
    const on = (name: string, handle: (data: unknown) => void) =>
      source.addEventListener(name, (event: MessageEvent<string>) => handle(JSON.parse(event.data)));
    let first = true;
    on("chip", (chip) => {
      if (first) this.listener.connected(chip as Chip);
      first = false;
      this.listener.chip(chip as Chip);
    });
    on("edges", (data) => this.listener.edges((data as { edges: Edge[] }).edges));
    on("gap", (gap) => this.listener.gap(gap as Gap));
    on("serial", () => this.listener.serial());
    on("devices", (data) => this.listener.devices((data as { devices: Device[] }).devices));
    source.addEventListener("deleted", () => this.end("This chip has been deleted."));
    source.addEventListener("error", () => void this.recover(source, !first));
  }

  /** EventSource hides why it failed, so a plain request tells a missing chip from a missing daemon. */
  private async recover(failed: EventSource, hadWorked: boolean): Promise<void> {
    this.disconnect();
    const problem = await this.api.get().then(() => undefined, problemOf);
    if (this.source !== failed || this.closing.signal.aborted) return;
    if (problem?.status === 404 || problem?.status === 400) {
      this.end(problem.detail);
    } else if (hadWorked && !problem) {
      // Rewiring a board ends its streams.
      this.connect();
    } else {
      this.listener.offline();
      this.retry = setTimeout(() => this.connect(), RETRY_MS);
    }
  }

  private end(reason: string): void {
    this.close();
    this.listener.gone(reason);
  }
}
