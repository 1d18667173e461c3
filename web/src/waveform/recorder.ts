import type { ChipApi } from "../api/calls";
import type { Chip, Edge, Gap, TracePage } from "../api/types";
import { Recording } from "./recording";

/** A stream that outruns the reading of the stored trace by this many events wins, and the past is skipped. */
const EVENTS_HELD = 200;

/** After a batch this large more may be queued, so the time since its last edge cannot be taken as quiet. */
const LARGE_BATCH = 1000;

type Update = () => void;

/** Fills a recording from two sources: the stored trace for the past, the stream from then on. */
export class Recorder {
  readonly recording = new Recording();
  /** What the stream brought while the past is being read. */
  private held?: Update[];
  private chipCycles = 0;
  /** The size of the latest batch of edges, if one came since the latest document. */
  private batchSize = 0;

  constructor(private readonly api: ChipApi) {}

  /** Reads the trace up to `chip`, the first document of a stream. */
  async catchUp(chip: Chip): Promise<void> {
    const held: Update[] = [() => this.recording.restart(chip.cycles, chip.pins)];
    this.held = held;
    this.batchSize = 0;
    // Without the past the waveform starts with a gap, which says all that the error would.
    const past = await this.readPast(chip.cycles).catch(() => undefined);
    if (this.held !== held) return;
    if (past) held[0] = past;
    this.release();
  }

  addEdges(edges: Edge[]): void {
    this.batchSize = edges.length;
    this.apply(() => this.recording.addEdges(edges));
    this.advanceUnlessBehind();
  }

  addDocument(chip: Chip): void {
    this.chipCycles = chip.cycles;
    this.advanceUnlessBehind();
    this.batchSize = 0;
  }

  addGap({ reason, cycle, initial }: Gap): void {
    this.chipCycles = cycle;
    this.apply(() =>
      reason === "epoch" ? this.recording.restart(cycle, initial) : this.recording.skipTo(cycle, initial),
    );
  }

  private advanceUnlessBehind(): void {
    const cycle = this.chipCycles;
    if (this.batchSize < LARGE_BATCH) this.apply(() => this.recording.advanceTo(cycle));
  }

  private apply(update: Update): void {
    if (!this.held) update();
    else if (this.held.push(update) > EVENTS_HELD) this.release();
  }

  private release(): void {
    for (const update of this.held ?? []) update();
    this.held = undefined;
  }

  private async readPast(end: number): Promise<Update | undefined> {
    const first = await this.api.trace(null);
    const pages = [first];
    for (let page = first; page.next !== null && page.edges.every((edge) => edge.cycle <= end);) {
      page = await this.api.trace(page.next);
      pages.push(page);
    }
    // A fast chip overwrites its trace while that is being read, so any page may follow a gap.
    const startOf = (page: TracePage) => page.edges[0]?.cycle ?? end;
    if (pages.some((page) => page.dropped > 0 && startOf(page) > end)) return undefined;

    return () => {
      this.recording.restart(0, first.initial);
      for (const page of pages) {
        if (page.dropped > 0) this.recording.skipTo(startOf(page), page.initial);
        this.recording.addEdges(page.edges.filter((edge) => edge.cycle <= end));
      }
    };
  }
}
