import { withMemory } from '../../util/machine.js';
import { shareThread, sliceIsOver } from '../../util/yield.js';
import type { Instructions } from '../engine.js';
import { findAddon, NO_ADDON } from './addon.js';
import {
  compileKernels,
  compileKernelsNow,
  KERNELS,
  PAGE,
  type Job,
  type Jobs,
  type Kernels,
} from './module.js';
import {
  ARGUMENTS,
  bootAhead,
  canUseThreads,
  CONTROL_BYTES,
  DONE,
  KERNEL,
  REMAINING,
  startThread,
  TASKS,
  type Thread,
} from './threads.js';

export const MAX_BYTES = 2 ** 32 - PAGE;
const MIN_BYTES = 2 ** 24;
/** How long an idle pool waits for another fit before its threads and memory go. */
const IDLE_MS = 1000;

const ADVICE = 'Lower the rank, fit the data in batches, or give the process more memory.';

/** What a pool must offer. Thread i works at `scratchBytes · (i + 1)`, so no address is 0. */
export interface Needs {
  bytes: number;
  threads: number;
  scratchBytes: number;
}

let idle: { pool: ThreadPool; timer: ReturnType<typeof setTimeout> } | undefined;

/** The memory of a pool just terminated, which counts as used until it is collected. */
let released = 0;

/** A WebAssembly memory and the threads that run kernels on it. The calling thread is one. */
export class ThreadPool {
  readonly memory: WebAssembly.Memory;
  private readonly addon = findAddon();
  private readonly kernels: Kernels;
  private readonly workers: Thread[] = [];
  private readonly state: Int32Array;
  private readonly args: Float64Array;
  private death?: Error;

  /** A pool with zeroed memory, reused from the last fit if that one suits. */
  static async acquire(needs: Needs): Promise<ThreadPool> {
    const shared = needs.threads > 1 && canUseThreads();
    return ThreadPool.reuse(needs) ?? new ThreadPool(needs, await compileKernels(shared), shared);
  }

  /** Gets threads ready for an `acquire` that is about to come. */
  static expect(threads: number): void {
    if (canUseThreads() && idle?.pool.needs.threads !== threads) bootAhead(threads - 1);
  }

  /** As `acquire`, without waiting, for work on the calling thread alone. */
  static acquireNow(needs: Needs): ThreadPool {
    return ThreadPool.reuse(needs) ?? new ThreadPool(needs, compileKernelsNow(), false);
  }

  private static reuse(needs: Needs): ThreadPool | undefined {
    if (!idle) return undefined;
    const { pool, timer } = idle;
    clearTimeout(timer);
    idle = undefined;
    if (!pool.suits(needs)) {
      released = pool.needs.bytes;
      return void pool.terminate();
    }
    new Uint8Array(pool.memory.buffer, 0, needs.bytes).fill(0);
    return pool;
  }

  private constructor(
    private readonly needs: Needs,
    module: WebAssembly.Module,
    shared: boolean,
  ) {
    // Untouched pages cost nothing, and the slack lets a slightly larger problem reuse the pool.
    const pages = Math.ceil(Math.min(Math.max(needs.bytes * 1.25, MIN_BYTES), MAX_BYTES) / PAGE);
    const memory = withMemory(
      { what: 'This fit', bytes: needs.bytes, released, advice: ADVICE },
      () => new WebAssembly.Memory({ initial: pages, maximum: pages, shared }),
    );
    this.memory = memory;
    released = 0;
    const control = shared ? new SharedArrayBuffer(CONTROL_BYTES) : new ArrayBuffer(CONTROL_BYTES);
    this.state = new Int32Array(control);
    this.args = new Float64Array(control, ARGUMENTS);
    const onDeath = (reason: string) => {
      this.death ??= new Error(`A worker thread died: ${reason}. To do without, set threads: 1.`);
    };
    try {
      for (let thread = 1; shared && thread < needs.threads; thread++) {
        const scratch = { base: needs.scratchBytes * (thread + 1) };
        const share = needs.bytes / (needs.threads - 1) / PAGE;
        const fresh = [thread - 1, thread].map((part) => Math.floor(part * share) * PAGE);
        const assignment = {
          module,
          memory,
          control: control as SharedArrayBuffer,
          scratch,
          fresh,
        };
        this.workers.push(startThread({ ...assignment, addon: this.addon?.place }, onDeath));
      }
    } catch {
      // Where threads are forbidden, the fit goes on with those it has, and reports how many.
    }
    const native = this.addon?.bind(memory, needs.bytes) ?? NO_ADDON;
    const imports = { env: { memory }, scratch: { base: needs.scratchBytes }, native };
    this.kernels = new WebAssembly.Instance(module, imports).exports as unknown as Kernels;
  }

  get instructions(): Instructions {
    return this.addon?.place.instructions ?? 'wasm';
  }

  get threads(): number {
    return this.workers.filter(({ refused }) => !refused).length + 1;
  }

  /** Does the work, giving the event loop a turn now and then. */
  async run(jobs: Jobs): Promise<void> {
    for (const job of jobs) {
      if (job) this.post(job);
      while (job && this.help(job)) if (sliceIsOver()) await shareThread();
      if (sliceIsOver()) await shareThread();
    }
  }

  /** Does the work without waiting, and gives its result. */
  runNow<Result>(jobs: Jobs<Result>): Result {
    for (;;) {
      const { done, value } = jobs.next();
      if (done) return value;
      if (value) this.post(value);
      while (value && this.help(value));
    }
  }

  private post([kernel, tasks, ...args]: Job): void {
    const { state } = this;
    this.args.set(args);
    state[KERNEL] = KERNELS.indexOf(kernel);
    state[TASKS] = tasks;
    Atomics.store(state, DONE, 0);
    Atomics.store(state, REMAINING, tasks);
    if (this.workers.length > 0 && tasks > 1) Atomics.notify(state, REMAINING);
  }

  /** Does a task of the posted job, if one is left. Gives whether the job is still under way. */
  private help([kernel, tasks, ...args]: Job): boolean {
    const { state } = this;
    if (this.death) throw this.death;
    const left = Atomics.load(state, REMAINING);
    if (left > 0 && Atomics.compareExchange(state, REMAINING, left, left - 1) === left) {
      this.kernels[kernel](tasks - left, ...args);
      Atomics.add(state, DONE, 1);
    }
    return Atomics.load(state, DONE) < tasks;
  }

  release(): void {
    const finished = Atomics.load(this.state, DONE) === this.state[TASKS];
    if (idle || this.death || !finished) return this.terminate();
    const timer = setTimeout(() => {
      idle = undefined;
      this.terminate();
    }, IDLE_MS);
    timer.unref?.();
    idle = { pool: this, timer };
  }

  private suits({ bytes, threads, scratchBytes }: Needs): boolean {
    return (
      !this.death &&
      this.addon === findAddon() &&
      bytes <= this.memory.buffer.byteLength &&
      threads === this.needs.threads &&
      scratchBytes === this.needs.scratchBytes
    );
  }

  private terminate(): void {
    for (const worker of this.workers) worker.stop();
  }
}
