import type * as tf from '@tensorflow/tfjs-core';
import type { MatrixInput } from '../matrix/input.js';
import type { Instructions } from '../engines/engine.js';
import type { Solver } from '../solvers/half-step.js';
import type { Diagnostic, Listeners } from '../util/warn.js';
import type { Loss } from './loss.js';

export interface Factors {
  /** N × rank: each column is a part. */
  W: tf.Tensor2D;
  /** rank × T: each column is a sample's code. */
  H: tf.Tensor2D;
}

export interface Progress {
  /** Counts from 1. */
  iteration: number;
  cost: number;
  /** Which of the `restarts` is running, from 0. */
  restart: number;
  /** Copies the current factors, which the caller must dispose. Works until the callback ends. */
  factors(): Factors;
}

export interface FactorizeOptions extends Listeners {
  /** The number of components. */
  rank: number;
  /** `'kl'` (the default), `'frobenius'`, `'itakura-saito'`, or the β of a β-divergence, 0 to 2. */
  loss?: Loss;
  /** Default `'coupled'`. */
  solver?: Solver;
  /**
   * Default `'random'`. Given only one factor, the other is derived from it. That one may have
   * fewer components than `rank`; the rest start at random.
   */
  init?: 'random' | 'nndsvd' | { W?: MatrixInput; H?: MatrixInput };
  /** Seeds the start. Default 0, so fits repeat. */
  seed?: number;
  /** Fits from this many starts, seeded `seed`, `seed + 1` and so on, and keeps the best. */
  restarts?: number;
  /** Default 500. */
  maxIterations?: number;
  /** Stop once an iteration gains less than this share of the cost. Default 1e-4; 0 never stops. */
  tolerance?: number;
  /** Adds `l1W · ΣW` to the cost. */
  l1W?: number;
  /** Adds `l1H · ΣH` to the cost. */
  l1H?: number;
  /** Adds `½ · l2W · ΣW²` to the cost. */
  l2W?: number;
  /** Adds `½ · l2H · ΣH²` to the cost. */
  l2H?: number;
  /** DNA: a step multiplies an entry by at least this. Default 0.01. */
  epsilon?: number;
  /** DNA: a step adds at most this many times an entry. Default 4. */
  alpha?: number;
  /** `'nan'` leaves NaN entries out of the cost; by default they are an error. */
  missing?: 'nan';
  /** The weight of each entry in the cost, shaped as V. */
  weights?: MatrixInput;
  /** Components that keep their values from `init`: `true` for all it gives, or their indices. */
  fixed?: { W?: boolean | readonly number[]; H?: boolean | readonly number[] };
  /** `'graph'` runs plain TF.js ops even where fused kernels exist. Default `'auto'`. */
  kernels?: 'auto' | 'graph';
  /** Threads for the fused CPU kernels. Default: one per core, fewer on small problems. */
  threads?: number;
  /** Ends the fit after the current iteration; the result is that iteration's. */
  signal?: AbortSignal;
  /** Called after each iteration. The fit waits for a returned promise. */
  onIteration?: (progress: Progress) => unknown;
}

export type StopReason = 'converged' | 'maxIterations' | 'aborted';

export interface Factorization extends Factors {
  /** As it was given, so that `explain` measures in it. */
  loss: Loss;
  /** The loss between V and WH, plus the penalties. */
  cost: number;
  /** `history[0]` is the cost of the start, `history[i]` the cost after iteration i. */
  history: number[];
  iterations: number;
  stopReason: StopReason;
  /** The components that make up less than a millionth of WH. */
  deadComponents: number[];
  /** The seed of the start that was kept. */
  seed: number;
  /** The final cost from each start. */
  restartCosts: number[];
  warnings: string[];
  /** The same warnings, each with its code and details. */
  diagnostics: Diagnostic[];
  /** The TF.js backend that holds W and H. */
  backend: string;
  /** Where the arithmetic ran. A GPU that `'auto'` chose leaves small fits to the CPU. */
  device: 'cpu' | 'gpu';
  kernels: 'fused' | 'graph';
  threads: number;
  /** On the fused CPU kernels, the native passes that ran, or 'wasm'. All give the same bits. */
  instructions?: Instructions;
  /** Frees W and H. */
  dispose(): void;
}
