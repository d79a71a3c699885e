import type { Guard } from '../device.js';
import type { Dispatch, Gpu } from './gpu.js';

/** The most iterations between two reads, and the most numbers that their snapshots take. */
const LONGEST_RUN = 32;
const RING_SIZE = 2 ** 25;
/** A run is this long, or half of the repeats so far, so a stop wastes little. */
const FIRST_RUN = 8;
/** It takes the place of FIRST_RUN once a run of this fit has been wasted. */
const WARY_RUN = 2;
/** Multiply-adds in one pass, times the iterations of a run. Past it, a read costs little. */
const RUN_WORK = 2 ** 34;

/** The first `size` numbers of a buffer. */
export type Region = { buffer: GPUBuffer; size: number };

interface Plan {
  /** All that one iteration hands to the next. */
  state: Region[];
  /** What the host needs of each iteration. */
  report: Region;
  /** The multiply-adds of one pass. */
  work: number;
  maxIterations: number;
}

/**
 * Hides the wait for reads, which is about 100 ms in Firefox. When an iteration repeats the one
 * before, the device runs it several times and one read brings all the reports. Each leaves a
 * snapshot, so the caller sees the state that it has asked for and no later one. No clock is
 * consulted, and the results are those of running one iteration at a time.
 */
export class RunAhead {
  private readonly longest: number;
  private readonly stateSize: number;
  private readonly ring: GPUBuffer;
  private readonly reports: GPUBuffer;
  /** The work asked for since the last report and not yet run, and that of the last iteration. */
  private asked: Dispatch[] = [];
  private last: Dispatch[] = [];
  /** The reports of the iterations that the device is ahead by. */
  private ahead: Float32Array[] = [];
  /** While it is ahead, the snapshot that is the caller's state. */
  private slot = 0;
  private iterations = 0;
  /** The iterations in a row that have repeated the one before. */
  private streak = 0;
  private shortest = FIRST_RUN;

  constructor(
    private readonly gpu: Gpu,
    private readonly guard: Guard,
    private readonly plan: Plan,
  ) {
    this.stateSize = plan.state.reduce((total, { size }) => total + size, 0);
    const slots = Math.floor(Math.min(RING_SIZE, gpu.capacity) / this.stateSize);
    const limits = [
      LONGEST_RUN,
      slots + 1,
      Math.floor(RUN_WORK / plan.work),
      plan.maxIterations - 1,
    ];
    this.longest = Math.max(Math.min(...limits), 1);
    // The last iteration of a run needs no snapshot.
    this.ring = gpu.buffer((this.longest - 1) * this.stateSize);
    this.reports = gpu.readable(this.longest * plan.report.size);
  }

  ask(dispatches: Dispatch[]): void {
    this.asked = this.asked.concat(dispatches);
  }

  /** The report after the work asked for. */
  async report(): Promise<Float32Array> {
    const { asked, last } = this;
    const repeats = asked.length === last.length && asked.every((each, i) => each === last[i]);
    this.streak = repeats ? this.streak + 1 : 0;
    if (repeats && this.ahead.length > 0) this.slot++;
    else {
      const left = this.plan.maxIterations + 1 - this.iterations;
      const length = Math.min(Math.max(this.shortest, this.streak >> 1), left);
      await this.run(repeats && asked.length > 0 ? Math.max(Math.min(length, this.longest), 1) : 1);
    }
    [this.last, this.asked] = [asked, []];
    this.iterations++;
    return this.ahead.shift()!;
  }

  /** Brings the device to the caller's state, for a change other than an iteration. */
  interrupt(): void {
    this.rewind();
    this.gpu.run(this.asked);
    [this.last, this.asked] = [[], []];
  }

  /** Interrupts, to begin another fit. */
  restart(): void {
    this.interrupt();
    this.iterations = 0;
    this.shortest = FIRST_RUN;
  }

  /** Copies the caller's state of one buffer into `target`. */
  copy(source: GPUBuffer, target: GPUBuffer): void {
    if (this.asked.length > 0) this.interrupt();
    this.eachRegion(this.slot, ({ buffer, size }, at) => {
      if (buffer !== source) return;
      if (this.ahead.length > 0) this.gpu.copy(this.ring, at, target, 0, size);
      else this.gpu.copy(buffer, 0, target, 0, size);
    });
  }

  private async run(count: number): Promise<void> {
    const { gpu, ring, reports } = this;
    const { buffer, size } = this.plan.report;
    const values = await this.guard.read(() => {
      this.rewind();
      for (let i = 0; i < count; i++) {
        gpu.run(this.asked);
        gpu.copy(buffer, 0, reports, i * size, size);
        if (i + 1 < count)
          this.eachRegion(i, (part, at) => gpu.copy(part.buffer, 0, ring, at, part.size));
        gpu.submit();
      }
      return gpu.read(reports);
    });
    this.ahead = Array.from({ length: count }, (_, i) => values.subarray(i * size, (i + 1) * size));
    this.slot = 0;
  }

  private rewind(): void {
    if (this.ahead.length === 0) return;
    this.eachRegion(this.slot, ({ buffer, size }, at) =>
      this.gpu.copy(this.ring, at, buffer, 0, size),
    );
    this.ahead = [];
    this.shortest = WARY_RUN;
  }

  /** Visits each part of the state, with its place in a snapshot. */
  private eachRegion(slot: number, visit: (region: Region, at: number) => void): void {
    let at = slot * this.stateSize;
    for (const region of this.plan.state) {
      visit(region, at);
      at += region.size;
    }
  }
}
