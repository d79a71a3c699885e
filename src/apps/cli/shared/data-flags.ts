import type { BackendFlags } from './backend.js';
import type { DiskFlags } from './disk-flags.js';
import type { InputFlags } from './input.js';
import type { MeaningFlags } from './meaning-flags.js';
import type { OutputFlags } from './output-folder.js';
import type { SolverFlags } from './solver-flags.js';

/** The flags that `fit` and `transform` share. */
export interface DataFlags
  extends InputFlags, DiskFlags, OutputFlags, SolverFlags, BackendFlags, MeaningFlags {}
