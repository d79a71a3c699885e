import * as tf from '@tensorflow/tfjs';
import { FusedEngine } from '../fused/engine.js';
import { hasCudaDevice, USE_THE_CPU, type Guard } from '../graph/device.js';
import { BLOCK_SIZE, GraphEngine, graphPasses } from '../graph/engine.js';
import { HALF_FLOATS, hasHalfFloats } from '../graph/half-floats.js';
import { paddedLines } from '../graph/ops.js';
import { guardWebGl } from '../graph/webgl-guard.js';
import type { Engine, Problem } from '../solvers/engine.js';
import type { Warn } from '../util/warn.js';
import type { WebGpuBackend } from '../webgpu/backend.js';
import { compileEngine } from '../webgpu/engine.js';
import { guardWebGpu } from '../webgpu/guard.js';
import type { Settings } from './options.js';

type Choices = Pick<Settings, 'rank' | 'kernels' | 'threads'>;
type Opener = (problem: Problem, choices: Choices, warn: Warn) => Promise<Engine>;

/** The fastest engine that the settings and the current backend allow. */
export const openEngine: Opener = async (problem, choices, warn) => {
  const name = tf.getBackend();
  if (name === 'webgpu') return openOnWebGpu(problem, choices, warn);
  if (name === 'webgl') return openOnWebGl(problem, choices, warn);
  const onCpu = name === 'tensorflow' ? !hasCudaDevice(tf.backend()) : /^(cpu|wasm)$/.test(name);
  if (onCpu && choices.kernels === 'auto') return openOnCpu(problem, choices, warn);
  return new GraphEngine(problem, choices.rank);
};

const openOnCpu: Opener = async (problem, { rank, threads }, warn) => {
  try {
    return await FusedEngine.open(problem, rank, threads);
  } catch (error) {
    if (typeof WebAssembly === 'object' && !(error instanceof WebAssembly.CompileError)) {
      throw error;
    }
    warn(`WebAssembly SIMD is not available, so the slower graph runs instead (${error}).`);
  }
  return new GraphEngine(problem, rank);
};

const openOnWebGpu: Opener = async (problem, { rank, kernels }, warn) => {
  const backend = tf.backend() as unknown as WebGpuBackend;
  const guard = guardWebGpu(backend);
  checkCapacity(problem, rank, guard);
  if (kernels === 'auto') {
    const open = await compileEngine(backend, problem, rank).catch((error: Error) => {
      // On a lost device there is nothing to fall back to, and this throws.
      guard.run(() => {});
      const cause = error.message.trim().split('\n')[0];
      warn(`A WebGPU shader did not compile, so the slower graph runs instead (${cause}).`);
    });
    if (open) return open(guard);
  }
  return openGuardedGraph(problem, rank, guard);
};

const openOnWebGl: Opener = async (problem, { rank, kernels, threads }, warn) => {
  if (hasHalfFloats()) {
    const fault = `${HALF_FLOATS}, too coarse for a fit`;
    if (kernels === 'graph') throw new Error(`${fault}. ${USE_THE_CPU}`);
    warn(`${fault}, so the fused kernels run on the CPU instead.`);
    return FusedEngine.open(problem, rank, threads);
  }
  const guard = guardWebGl(tf.backend() as tf.MathBackendWebGL);
  checkCapacity(problem, rank, guard);
  return openGuardedGraph(problem, rank, guard);
};

function openGuardedGraph(problem: Problem, rank: number, guard: Guard): Engine {
  const passes = graphPasses(rank, Math.min(BLOCK_SIZE, guard.capacity));
  return new GraphEngine(problem, rank, passes, { guard });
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
