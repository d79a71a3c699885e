import type { InputFlags } from '../shared/input.js';
import type { OutputFlags } from '../shared/output-folder.js';
import type { PrepareFlags } from '../shared/prepare-flags.js';
import type { SolverFlags } from '../shared/solver-flags.js';

export interface SurveyFlags extends InputFlags, OutputFlags, SolverFlags, PrepareFlags {
  ranks: number[];
  restarts: number;
  folds: number;
  reference?: string;
  workers?: number;
  queue?: string;
}
