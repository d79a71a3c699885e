import type { Absent } from '../../../analysis/align.js';
import type { BackendFlags } from '../shared/backend.js';
import type { DiskFlags } from '../shared/disk-flags.js';
import type { InputFlags } from '../shared/input.js';
import type { MeaningFlags } from '../shared/meaning-flags.js';
import type { OutputFlags } from '../shared/output-folder.js';
import type { SolverFlags } from '../shared/solver-flags.js';

export interface TransformFlags
  extends InputFlags, DiskFlags, OutputFlags, SolverFlags, BackendFlags, MeaningFlags {
  model: string;
  absent: Absent;
  byPosition?: boolean;
}
