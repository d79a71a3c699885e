import type * as tf from '@tensorflow/tfjs-core';
import type { Instructions } from '../engines/engine.js';
import type { MatrixInput } from '../matrix/types.js';
import type { Loss } from '../objective/losses/index.js';
import type { OptionsIn } from '../options/select.js';
import type { Diagnostic, Warn } from '../util/warn.js';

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
  /** @internal After it, `factors` cannot fail with a lost device. It is not enumerable. */
  secure?(): Promise<unknown>;
}

export interface FactorizeOptions extends Omit<OptionsIn<'factorize'>, 'init'> {
  /**
   * Default `'random'`. Given only one factor, the other is derived from it. That one may have
   * fewer components than `rank`; the rest start at random.
   */
  init?: 'random' | 'nndsvd' | { W?: MatrixInput; H?: MatrixInput };
  /** Components that keep their values from `init`: `true` for all it gives, or their indices. */
  fixed?: { W?: boolean | readonly number[]; H?: boolean | readonly number[] };
  /** Called after each iteration. The fit waits for a returned promise. */
  onIteration?: (progress: Progress) => unknown;
}

/** What callers within the library may add to `factorize`. */
export interface Extras {
  /** Gets any fallback to other kernels, apart from the other warnings. */
  onFallback?: Warn;
  /** Those of `init.W` that count, if not all do. The rest start at random. */
  components?: readonly number[];
}

export type StopReason = 'converged' | 'maxIterations' | 'aborted';

export interface Factorization extends Factors {
  /** As it was given, so that `explain` measures in it. */
  loss: Loss;
  /** Under the negative binomial, as it was given or estimated. */
  dispersion?: number;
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
  /** The final cost from each start. In a race, that of a loser is where it dropped out. */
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
