import { Option, type Command } from 'commander';
import type { BackendChoice } from '../../../node/backends/choose.js';
import { BACKEND_NAMES, type BackendName } from '../../../node/backends/names.js';
import type { FitSize } from '../../../engines/small-fits.js';
import { warn } from './messages.js';
import { SOLVER_GROUP } from './solver-flags.js';

export interface BackendFlags {
  backend: BackendName;
}

export function addBackendFlag(command: Command): Command {
  return command.addOption(
    new Option('--backend <name>', 'where to compute')
      .choices(BACKEND_NAMES)
      .default('auto')
      .helpGroup(SOLVER_GROUP),
  );
}

/** Loads TensorFlow.js and starts the backend. `auto` starts no GPU for a `fit` too small to gain. */
export async function startBackend(
  { backend }: BackendFlags,
  fit?: FitSize,
): Promise<BackendChoice> {
  const { useBackend } = await import('../../../node/backends/choose.js');
  return useBackend(backend, ({ message }) => warn(message), fit);
}
