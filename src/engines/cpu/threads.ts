import { CODE_RANGE_MB } from '../../util/address-space.js';
import { inNode, spareThreads } from '../../util/machine.js';
import type { AddonPlace } from './addon.js';
import { KERNELS } from './module.js';

/** Places in the Int32 view of a pool's control block. The counters have a cache line each. */
export const REMAINING = 0;
export const DONE = 16;
export const TASKS = 32;
export const KERNEL = 33;
/** The byte offset of the current kernel's arguments, as f64. */
export const ARGUMENTS = 192;
export const CONTROL_BYTES = 320;

// A thread takes a task by lowering REMAINING, and only then reads what the task is: the
// description cannot change before every taken task is DONE. It spins briefly before sleeping,
// since the next job usually comes sooner than a sleeping thread wakes. At first it spends that time
// touching new pages, which is most of the cost of setting up.
const WORK = /* js */ `({ module, memory, control, scratch, fresh, addon }) => {
  const loaded = { exports: {} };
  if (addon) process.dlopen(loaded, addon.path);
  const native = addon
    ? loaded.exports.bind(new Uint8Array(memory.buffer, 0, 1), addon.instructions)
    : { enabled: 0, pass() {}, multiply() {}, iterate() {} };
  const { exports } = new WebAssembly.Instance(module, { env: { memory }, scratch, native });
  const kernels = ${JSON.stringify(KERNELS)}.map((name) => exports[name]);
  const state = new Int32Array(control);
  const args = new Float64Array(control, ${ARGUMENTS});
  const bytes = new Uint8Array(memory.buffer);
  for (let spins = 0, [least, page] = fresh; ; ) {
    const left = Atomics.load(state, ${REMAINING});
    if (left === 0) {
      if (page > least) Atomics.or(bytes, page -= 4096, 0);
      else if (++spins > 20000) Atomics.wait(state, ${REMAINING}, 0);
    } else if (Atomics.compareExchange(state, ${REMAINING}, left, left - 1) === left) {
      kernels[state[${KERNEL}]](state[${TASKS}] - left, ...args);
      Atomics.add(state, ${DONE}, 1);
      spins = 0;
    }
  }
}`;

export interface Assignment {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  control: SharedArrayBuffer;
  scratch: { base: number };
  /** The part of the memory that this thread touches, from the end down. */
  fresh: number[];
  addon?: AddonPlace;
}

export interface Thread {
  /** Set once the page has refused to load the worker, which then never took a task. */
  refused?: boolean;
  stop(): void;
}

export function canUseThreads(): boolean {
  if (typeof SharedArrayBuffer !== 'function') return false;
  return inNode() || (typeof Worker === 'function' && globalThis.crossOriginIsolated === true);
}

type NodeWorker = import('node:worker_threads').Worker;

/** How long a worker that was started ahead waits for its fit. */
const SPARE_MS = 5000;

const spares: NodeWorker[] = [];

/** The workers that may not have reserved their memory yet. */
let booting = 0;

function bootWorker(): NodeWorker {
  if (spareThreads() <= booting) throw new RangeError('There is no room for another thread.');
  const { Worker } = process.getBuiltinModule('node:worker_threads');
  const worker = new Worker(`require('worker_threads').parentPort.once('message', ${WORK})`, {
    eval: true,
    // The parent's flags may preload modules, or make this source an ES module.
    execArgv: [],
    env: {},
    // It prints nothing and allocates little, and boots sooner for saying so.
    stdout: true,
    stderr: true,
    resourceLimits: { maxYoungGenerationSizeMb: 1, codeRangeSizeMb: CODE_RANGE_MB },
  });
  booting++;
  void new Promise((done) => worker.once('online', done).once('exit', done)).then(() => booting--);
  worker.unref();
  return worker;
}

/** A worker of Node's takes as long to boot as a fit does to set up, so the two go side by side. */
export function bootAhead(workers: number): void {
  if (inNode()) bootSpares(workers);
}

function bootSpares(workers: number): void {
  try {
    while (spares.length < workers) {
      const worker = bootWorker();
      const drop = () => {
        if (!spares.includes(worker)) return;
        spares.splice(spares.indexOf(worker), 1);
        void worker.terminate();
      };
      worker.on('error', drop).on('exit', drop);
      setTimeout(drop, SPARE_MS).unref();
      spares.push(worker);
    }
  } catch {
    // The pool will find that threads are forbidden, and go on without.
  }
}

/** Starts a worker that serves `assignment` until stopped. It never keeps a process alive. */
export function startThread(assignment: Assignment, onDeath: (reason: string) => void): Thread {
  if (inNode()) {
    const worker = spares.pop() ?? bootWorker();
    worker.on('error', (error) => onDeath(error.message));
    worker.on('exit', (code) => onDeath(`it exited with code ${code}`));
    worker.postMessage(assignment);
    return { stop: () => void worker.terminate() };
  }
  return watch(() => startWebWorker(assignment, onDeath));
}

let watch = (start: () => Thread) => start();

/** A browser may hang in the start of a worker, which only another thread can notice. */
export function watchStarts(watcher: typeof watch): void {
  watch = watcher;
}

function startWebWorker(assignment: Assignment, onDeath: (reason: string) => void): Thread {
  const source = `onmessage = ({ data }) => (${WORK})(data)`;
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  const worker = new Worker(url);
  const thread: Thread = {
    stop() {
      worker.terminate();
      URL.revokeObjectURL(url);
    },
  };
  worker.onerror = ({ message }) => (message ? onDeath(message) : (thread.refused = true));
  worker.postMessage(assignment);
  return thread;
}
