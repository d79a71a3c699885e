import * as tf from '@tensorflow/tfjs-core';
import { FusedEngine } from './cpu/engine.js';
import { threadsFor } from './cpu/open.js';
import { ThreadPool } from './cpu/thread-pool.js';
import type { Visiting } from './cpu/visits.js';
import { anchored } from './anchor.js';
import { computesOnCpu, hasCudaDevice, USE_THE_CPU, type Guard } from './device.js';
import { BLOCK_SIZES, GraphEngine, graphPasses } from './graph/engine.js';
import { HALF_FLOATS, hasHalfFloats } from './graph/half-floats.js';
import { paddedLines } from '../solvers/ops.js';
import { guardWebGl, type WebGlBackend } from './graph/webgl-guard.js';
import { noSimd } from './no-simd.js';
import { staysOnCpu } from './small-fits.js';
import type { Engine, Problem } from './engine.js';
import { isStored, type AnyMatrix } from '../matrix/stored.js';
import { diagnose, type Warn } from '../util/warn.js';
import type { WebGpuBackend } from './webgpu/backend.js';
import { compileEngine } from './webgpu/engine.js';
import { guardWebGpu } from './webgpu/guard.js';

interface Choices {
  rank: number;
  kernels: 'auto' | 'graph';
  threads?: number;
  maxIterations?: number;
}

type Opener = (problem: Problem, choices: Choices, warn: Warn) => Promise<Engine>;

/** Starts what the engine for this data will have to wait for. */
export function expectEngine(data: AnyMatrix, { rank, kernels, threads }: Choices): void {
  if (kernels === 'auto' && computesOnCpu()) ThreadPool.expect(threads ?? threadsFor(data, rank));
}

/** The fastest engine that the settings and the current backend allow. */
export async function openEngine(problem: Problem<AnyMatrix>, choices: Choices, warn: Warn) {
  const { data } = problem;
  if (!isStored(data)) return openInMemory(anchored({ ...problem, data }), choices, warn);
  return FusedEngine.open(problem, choices.rank, choices.threads, data.visiting as Visiting);
}

const openInMemory: Opener = async (problem, choices, warn) => {
  const { rank, kernels } = choices;
  const name = tf.getBackend();
  if (kernels === 'auto' && (computesOnCpu() || staysOnCpu({ V: problem.data, rank }))) {
    return openOnCpu(problem, choices, warn);
  }
  if (name === 'webgpu') return openOnWebGpu(problem, choices, warn);
  if (name === 'webgl') return openOnWebGl(problem, choices, warn);
  return new GraphEngine(problem, rank, graphPasses(rank, BLOCK_SIZES[hasGpu() ? 'cuda' : 'cpu']));
};

const hasGpu = () => /^web(gl|gpu)$/.test(tf.getBackend()) || hasCudaDevice(tf.backend());

/** Where an engine that `openEngine` gave does its arithmetic. */
export function deviceOf(engine: Engine): 'cpu' | 'gpu' {
  return hasGpu() && !(engine instanceof FusedEngine) ? 'gpu' : 'cpu';
}

const openOnCpu: Opener = async (problem, { rank, threads }, warn) => {
  try {
    return await FusedEngine.open(problem, rank, threads);
  } catch (error) {
    if (typeof WebAssembly === 'object' && !(error instanceof WebAssembly.CompileError)) {
      throw error;
    }
    warn(noSimd(error));
  }
  return new GraphEngine(problem, rank);
};

const openOnWebGpu: Opener = async (problem, { rank, kernels, maxIterations }, warn) => {
  const backend = tf.backend() as unknown as WebGpuBackend;
  const guard = guardWebGpu(backend);
  checkCapacity(problem, rank, guard);
  if (kernels === 'auto') {
    const open = await compileEngine(backend, problem, rank, maxIterations).catch(
      (error: Error) => {
        // On a lost device there is nothing to fall back to, and this throws.
        guard.run(() => {});
        const cause = error.message.trim().split('\n')[0];
        const text = `A WebGPU shader did not compile, so the slower graph runs instead (${cause}).`;
        warn(diagnose('shader-failed', { cause }, text));
      },
    );
    if (open) return open(guard);
  }
  return openGuardedGraph(problem, rank, guard);
};

const openOnWebGl: Opener = async (problem, { rank, kernels, threads }, warn) => {
  if (hasHalfFloats()) {
    const fault = `${HALF_FLOATS}, too coarse for a fit`;
    if (kernels === 'graph') throw new Error(`${fault}. ${USE_THE_CPU}`);
    warn(diagnose('half-floats', {}, `${fault}, so the fused kernels run on the CPU instead.`));
    return FusedEngine.open(problem, rank, threads);
  }
  const guard = guardWebGl(tf.backend() as unknown as WebGlBackend);
  checkCapacity(problem, rank, guard);
  return openGuardedGraph(problem, rank, guard);
};

function openGuardedGraph(problem: Problem, rank: number, guard: Guard): Engine {
  const passes = graphPasses(rank, Math.min(BLOCK_SIZES.web, guard.capacity));
  return new GraphEngine(problem, rank, passes, guard);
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
