import * as tf from '@tensorflow/tfjs-core';
import type { AnyMatrix } from '../matrix/types.js';
import { plan } from '../objective/plan.js';
import { isOnDisk, storageOf } from '../matrix/storage.js';
import type { Objective } from '../objective/objective.js';
import type { Options } from '../options/table.js';
import { FusedEngine } from './cpu/engine.js';
import { threadsFor } from './cpu/open.js';
import { ThreadPool } from './cpu/thread-pool.js';
import type { MakeExecutor } from './cpu/executor.js';
import { anchored } from './anchor.js';
import {
  computesOnCpu,
  currentDevice,
  hasCudaDevice,
  UNGUARDED,
  USE_THE_CPU,
  type Guard,
} from './device.js';
import { BLOCK_SIZES, GraphEngine, graphPasses } from './graph/engine.js';
import { HALF_FLOATS, hasHalfFloats } from './graph/half-floats.js';
import { paddedLines } from '../solvers/ops.js';
import { guardWebGl, type WebGlBackend } from './graph/webgl-guard.js';
import { noKernels } from './no-kernels.js';
import { isAddressLimit } from '../util/machine.js';
import { RecoveringEngine } from './recovery.js';
import { isAutomatic, staysOnCpu } from './small-fits.js';
import type { Engine, Problem } from './engine.js';
import { diagnose, type Warn } from '../util/warn.js';
import type { WebGpuBackend } from './webgpu/backend.js';
import { guardWebGpu } from './webgpu/guard.js';
import { loadCompiler } from './webgpu/load.js';
import { DISPATCH_WORK } from './webgpu/work.js';

interface Choices extends Pick<Options, 'rank' | 'kernels' | 'threads' | 'maxIterations'> {
  objective: Objective;
}

/** Starts what the engine for this data will have to wait for. */
export function expectEngine(data: AnyMatrix, { rank, kernels, threads }: Choices): void {
  if (kernels !== 'auto' || !computesOnCpu()) return;
  ThreadPool.expect(threads ?? threadsFor(storageOf(data).entries, rank));
}

/** The engine for a fit. One on a WebGPU device that the user did not name outlives that device. */
export function openEngine(
  problem: Problem<AnyMatrix>,
  choices: Choices,
  warn: Warn,
): Promise<Engine> {
  const open = () => openPlanned(problem, choices, warn);
  const isOnGpu = currentDevice() === 'webgpu' && !staysOnCpu({ V: problem.data, ...choices });
  return isOnGpu && isAutomatic() ? RecoveringEngine.open(open, warn) : open();
}

/** The engine that the plan names, or the graph if its kernels do not compile here. */
async function openPlanned(given: Problem<AnyMatrix>, choices: Choices, warn: Warn) {
  const { rank, kernels, threads, objective } = choices;
  const { data, storage } = given;
  if (isOnDisk(data))
    return FusedEngine.open(given, rank, threads, data.makeExecutor as MakeExecutor);
  const problem = anchored({ ...given, data });
  const device = staysOnCpu({ V: data, rank }) || hasHalfFloats() ? 'cpu' : currentDevice();
  const { engine } = plan(objective, { kernels, storage, device });
  if (hasHalfFloats()) {
    const fault = `${HALF_FLOATS}, too coarse for a fit`;
    if (engine === 'graph') throw new Error(`${fault}. ${USE_THE_CPU}`);
    warn(diagnose('half-floats', {}, `${fault}, so the fused kernels run on the CPU instead.`));
    return FusedEngine.open(problem, rank, threads);
  }
  if (engine === 'cpu') return openOnCpu(problem, choices, warn);
  const guard = guardDevice();
  checkCapacity(problem, rank, guard);
  const fused = engine === 'webgpu' && (await openOnWebGpu(problem, choices, guard, warn));
  // A block's product is one dispatch, and TF.js submits a few together.
  const onWeb = Math.min(BLOCK_SIZES.web, Math.floor(DISPATCH_WORK / 2 / rank));
  const blockSize = guard !== UNGUARDED ? onWeb : BLOCK_SIZES[hasGpu() ? 'cuda' : 'cpu'];
  const passes = graphPasses(rank, Math.min(blockSize, guard.capacity));
  return fused || new GraphEngine(problem, rank, passes, guard);
}

function guardDevice(): Guard {
  const [name, backend] = [tf.getBackend(), tf.backend() as unknown];
  if (name === 'webgpu') return guardWebGpu(backend as WebGpuBackend);
  return name === 'webgl' ? guardWebGl(backend as WebGlBackend) : UNGUARDED;
}

const hasGpu = () => /^web(gl|gpu)$/.test(tf.getBackend()) || hasCudaDevice(tf.backend());

/** Where an engine that `openEngine` gave does its arithmetic. */
export function deviceOf(engine: Engine): 'cpu' | 'gpu' {
  return hasGpu() && !(engine instanceof FusedEngine) ? 'gpu' : 'cpu';
}

async function openOnCpu(
  problem: Problem,
  { rank, threads }: Choices,
  warn: Warn,
): Promise<Engine> {
  try {
    return await FusedEngine.open(problem, rank, threads);
  } catch (error) {
    const isLacking = typeof WebAssembly !== 'object' || error instanceof WebAssembly.CompileError;
    if (!isLacking && !isAddressLimit(error)) throw error;
    warn(noKernels(error));
  }
  return new GraphEngine(problem, rank);
}

async function openOnWebGpu(problem: Problem, choices: Choices, guard: Guard, warn: Warn) {
  const backend = tf.backend() as unknown as WebGpuBackend;
  const compiled = loadCompiler().then((compile) =>
    compile(backend, problem, choices.rank, choices.maxIterations),
  );
  const open = await compiled.catch((error: Error) => {
    // On a lost device there is nothing to fall back to, and this throws.
    guard.run(() => {});
    const cause = error.message.trim().split('\n')[0];
    const text = `A WebGPU shader did not compile, so the slower graph runs instead (${cause}).`;
    warn(diagnose('shader-failed', { cause }, text));
  });
  return open?.(guard);
}

/** V is cut into blocks to fit a device, but W and H are each returned as one tensor. */
function checkCapacity({ data: { shape } }: Problem, rank: number, { capacity }: Guard): void {
  const needed = Math.max(...shape.map(paddedLines), rank) * rank;
  if (needed <= capacity) return;
  const count = (value: number) => value.toLocaleString('en-US');
  throw new RangeError(
    `A ${shape.join('×')} matrix at rank ${rank} needs a tensor of ${count(needed)} numbers for ` +
      `one factor, and this ${tf.getBackend()} device holds at most ${count(capacity)} in one. ` +
      `Lower the rank. ${USE_THE_CPU}`,
  );
}
