import type { WorkerInfo, WorkerOptions } from './types.js';

// The page opens the worker once. Each job then has a message port to itself, so jobs may overlap.

export type Backend = NonNullable<WorkerOptions['backend']>;

export type Task =
  'factorize' | 'surveyRanks' | 'fit' | 'fitDataset' | 'partialFit' | 'transform' | 'explain';

/** A matrix as it travels. Cloning drops a sparse matrix's class, so that one is tagged. */
export interface Parcel {
  sparse: boolean;
  content: unknown;
}

/** An option, or a member of one. */
export type Path = [option: string, member?: string];

export interface Job {
  task: Task;
  data?: Parcel;
  model?: Uint8Array;
  /** What can be cloned as it is. */
  options: Record<string, unknown>;
  matrices: [Path, Parcel][];
  /** Functions, which stay in the page. The worker calls them by their place in this list. */
  callbacks: Path[];
  aborted: boolean;
}

/** Batches stay in the page too, and the worker asks for one at a time. */
export interface RemoteBatches {
  once: boolean;
  /** Starts a pass. */
  open(): Promise<void>;
  next(): Promise<{ xs: Parcel; weights?: Parcel } | undefined>;
}

export type ToWorker =
  { type: 'open'; backend: Backend; library?: string } | { type: 'job'; job: Job };

export type FromWorker =
  | { type: 'ready'; info: WorkerInfo }
  | { type: 'error'; error: unknown }
  /** Around the start of a thread, in which the worker may hang. */
  | { type: 'starting' }
  | { type: 'started' };

export type ToJob =
  | { type: 'return'; id: number; value: unknown }
  /** `leave` aborts the job and says that the page no longer listens. */
  | { type: 'factors' | 'abort' | 'leave' };

export type FromJob =
  | { type: 'call'; id: number; callback: number; argument: unknown }
  | { type: 'factors' | 'done' | 'error'; value: unknown };
