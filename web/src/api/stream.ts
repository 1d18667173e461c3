import { createParser } from "eventsource-parser";
import type { ChipApi } from "./calls";
import type { Device } from "./devices";
import { problemOf, send } from "./request";
import type { Chip, Edge, Gap, Problem } from "./types";

const RETRY_MS = 1000;
const FINAL_REFUSALS = [400, 401, 403, 404];

export interface StreamListener {
  /** The first document of each connection. Edges from before it were not streamed. */
  connected(chip: Chip): void;
  chip(chip: Chip): void;
  edges(edges: Edge[]): void;
  gap(gap: Gap): void;
  /** The chip has sent something on its serial line. */
  serial(): void;
  devices(devices: Device[]): void;
  /** The connection is lost or refused, and the stream is trying again. */
  interrupted(problem: Problem): void;
  /** The chip is not there, and the stream has ended. */
  gone(reason: string): void;
}

/**
 * A chip's events, for as long as the tab is visible: a browser has six connections to a host for all
 * its tabs. It is no EventSource, which hides why it was refused and gives up for good on a proxy's 502.
 */
export class ChipStream {
  private attempt?: AbortController;
  private retry?: number;
  private readonly closing = new AbortController();

  constructor(
    private readonly api: ChipApi,
    private readonly listener: StreamListener,
  ) {
    document.addEventListener("visibilitychange", () => void this.connect(), { signal: this.closing.signal });
    void this.connect();
  }

  close(): void {
    this.closing.abort();
    this.disconnect();
  }

  private disconnect(): void {
    clearTimeout(this.retry);
    this.attempt?.abort();
  }

  private async connect(): Promise<void> {
    this.disconnect();
    if (document.hidden || this.closing.signal.aborted) return;
    const { signal } = (this.attempt = new AbortController());
    const problem = await this.follow(signal).catch(problemOf);
    if (signal.aborted) return;
    // Rewiring a board ends its streams.
    if (!problem) return this.connect();
    if (FINAL_REFUSALS.includes(problem.status ?? 0)) return this.end(problem.detail);
    this.listener.interrupted(problem);
    this.retry = setTimeout(() => void this.connect(), RETRY_MS);
  }

  /** Reads one connection to its end. Gives a problem if it brought nothing. */
  private async follow(signal: AbortSignal): Promise<Problem | undefined> {
    let worked = false;
    const parser = createParser({
      onEvent: ({ event, data }) => {
        if (signal.aborted) return;
        const content: unknown = JSON.parse(data);
        if (event === "chip" && !worked) {
          worked = true;
          this.listener.connected(content as Chip);
        }
        this.dispatch(event, content);
      },
    });
    const { body } = await send(this.api.eventsUrl, { signal });
    const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
    const read = async () => (await reader?.read().catch(() => undefined))?.value;
    for (let text = await read(); text !== undefined; text = await read()) parser.feed(text);
    return worked ? undefined : { detail: "The stream ended at once." };
  }

  private dispatch(event: string | undefined, content: unknown): void {
    const { listener } = this;
    if (event === "chip") listener.chip(content as Chip);
    else if (event === "edges") listener.edges((content as { edges: Edge[] }).edges);
    else if (event === "gap") listener.gap(content as Gap);
    else if (event === "serial") listener.serial();
    else if (event === "devices") listener.devices((content as { devices: Device[] }).devices);
    else if (event === "deleted") this.end("This chip has been deleted.");
  }

  private end(reason: string): void {
    this.close();
    this.listener.gone(reason);
  }
}
