import type * as tf from '@tensorflow/tfjs-core';
import type { Pair, Side } from '../matrix/sides.js';
import type { HostMatrix, StorageKind } from '../matrix/types.js';
import type { PassKind } from '../objective/plan.js';
import type { LossFunction } from '../objective/losses/index.js';
import type { Method } from '../solvers/half-step.js';

/** The weight of entry (n, t) is `base + matrix[n, t]`. */
export interface Weights {
  base: 0 | 1;
  matrix: HostMatrix;
}

/** What was noted of a matrix while it was checked, which spares the CPU engine a pass over it. */
export interface EntryStats {
  of: HostMatrix;
  /** Whether any stored value is 0. */
  hasZero: boolean;
  /** The bytes that hold any of its values. */
  valueSize: number;
  /** Sparse: the entries in each row. */
  rowCounts?: Uint32Array;
}

/** The data as an engine sees it. */
export interface Problem<Data = HostMatrix> {
  /** Weight times value, before `scale`. Missing entries are 0. */
  data: Data;
  stats?: EntryStats;
  /** The power of two by which an engine multiplies `data`. It may not fit in float32. */
  scale: number;
  /** The sum of each line of the scaled data. */
  lineSums: Pair<Float64Array>;
  /** Unless the loss is KL, they are sparse just if the data is. */
  weights?: Weights;
  /** The loss of the scaled data. */
  loss: LossFunction;
  /** From the plan. */
  storage: StorageKind;
  passes: PassKind;
  /** If the loss `usesGram`, each line's ½ Σ weight · value², scaled: its cost under a model of zeros. */
  halfSquares?: Pair<Float64Array>;
  /** Whether to make room for a step's `entryTerms`. */
  hasEntryTerms?: boolean;
}

/** How to take a half-step. */
export interface StepParams extends Method {
  /** The penalties, as `Terms` for each component of each factor. */
  linear: Pair<Float32Array>;
  quadratic?: Pair<Float32Array>;
  /** A further linear term for each entry of H, as lines × rank. The problem `hasEntryTerms`. */
  entryTerms?: Float32Array<ArrayBuffer>;
  /** 1 for each component that must not change. */
  fixed: Pair<Uint8Array>;
}

export interface Evaluation {
  /** The cost of the current factors, with their penalties. */
  cost: number;
  /** The sum of each component of each factor. */
  sums: Pair<ArrayLike<number>>;
  /** The sum of its squares, if there is a quadratic penalty. */
  squares?: Pair<ArrayLike<number>>;
}

/** What the fused CPU kernels' passes run as: native code for a processor, or WebAssembly. */
export type Instructions = 'avx512' | 'avx2' | 'neon' | 'wasm';

/** Holds a problem and its factors, and does the arithmetic of a fit. Calls must not overlap. */
export interface Engine {
  readonly kernels: 'fused' | 'graph';
  readonly threads: number;
  readonly instructions?: Instructions;
  /** Sets a factor from lines × rank values, with each component multiplied by any scale. */
  write(side: Side, values: Float32Array, scales?: Float64Array): Promise<void>;
  /** A copy of a factor as lines × rank values. */
  read(side: Side): Promise<Float32Array>;
  /** Sets a factor to the data times the other factor, whose entries may have any sign. */
  project(side: Side): Promise<void>;
  step(side: Side, params: StepParams): Promise<void>;
  /** The one result that an iteration needs on the host. */
  evaluate(params: StepParams): Promise<Evaluation>;
  /** A new tensor, W (N × rank) or H (rank × T), with each component multiplied by its scale. */
  tensor(side: Side, scales: Float64Array): tf.Tensor2D;
  /** Brings the factors to the host, so that the next `tensor` does not rest on the device. */
  secure?(): Promise<void>;
  dispose(): void;
}
