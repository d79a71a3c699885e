import type { BackendFlags } from './backend.js';
import type { DiskFlags } from './disk-flags.js';
import type { InputFlags } from './input.js';
import type { AnalysisFlags } from './analysis-flags.js';
import type { OutputFlags } from './output-folder.js';
import type { PrepareFlags } from './prepare-flags.js';
import type { SolverFlags } from './solver-flags.js';

/** The flags that `fit` and `transform` share. */
export interface DataFlags
  extends
    InputFlags,
    DiskFlags,
    OutputFlags,
    SolverFlags,
    BackendFlags,
    AnalysisFlags,
    PrepareFlags {}
