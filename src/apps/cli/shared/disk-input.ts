// Decides whether the data goes to memory or to blocks on disk.
import type { Recipe } from '../../../features/recipe.js';
import { flagOf } from '../../../io/advice.js';
import type { AnyMatrix } from '../../../matrix/types.js';
import type { SavedOptions } from '../../../model/types.js';
import { holdsBlocks } from '../../../node/disk/folder.js';
import {
  blockEntriesFor,
  defaultBudget,
  estimateNeed,
  type Need,
} from '../../../node/disk/need.js';
import { openMatrix } from '../../../node/disk/open-matrix.js';
import { MissingCellsError } from '../../../node/disk/prepare.js';
import { nearestExisting } from '../../../node/paths.js';
import { objectiveOf } from '../../../objective/objective.js';
import { findObstacle } from '../../../objective/plan.js';
import { showBytes } from '../../../util/machine.js';
import { refuseStrayFlags } from '../raw/flags.js';
import { annotated } from './annotations.js';
import { hasCheckpoint } from './checkpoint.js';
import type { DataFlags } from './data-flags.js';
import { UsageError } from './errors.js';
import { readInput, received, sayShape, type Input } from './input.js';
import { say } from './messages.js';
import { shareProgress } from './progress.js';
import { readOptions } from './reading-flags.js';

type Flags = DataFlags & { queue?: string };
type Model = { recipe?: Recipe; options: SavedOptions };

/** Runs `use` on the data of a command, which stays on disk if it is large. */
export async function withInput(
  path: string,
  flags: Flags,
  model: Model | undefined,
  use: (input: Input<AnyMatrix>) => Promise<void>,
): Promise<void> {
  const stored = await openIfLarge(path, flags, model);
  if (!stored) return use(await annotated(await readInput(path, flags, model), flags));
  await annotated(stored, flags).then(use).finally(stored.matrix.close);
}

async function openIfLarge(path: string, flags: Flags, model?: Model) {
  if (flags.blocks === '') throw new UsageError('--blocks needs the name of a folder.');
  const budget = flags.memory ?? defaultBudget();
  const need = await estimateNeed(path, readOptions(flags));
  const isAsked = flags.blocks !== undefined || flags.queue !== undefined || holdsBlocks(path);
  const mustBeOnDisk = isAsked || need?.isPastLimits;
  const isLarge = need && need.bytes > budget;
  // The default budget follows the free memory, and must not decide whether a fit resumes.
  const resumes = need && !model && hasCheckpoint(flags.out);
  if (!mustBeOnDisk && !isLarge && !resumes) return undefined;

  refuseStrayFlags(flags, 'table', path);
  const stay = (reason: string) => {
    say(`${path} is read into memory, about ${showBytes(need!.bytes)}, as ${reason}.`);
    return undefined;
  };
  const obstacle = incompatibleFlag(flags, model?.options);
  if (obstacle && !mustBeOnDisk) return stay(`${obstacle} cannot work from disk`);
  if (obstacle) {
    const other = isAsked
      ? 'give the file itself, without --blocks or --queue'
      : 'use a part of the data that memory can hold';
    throw new Error(
      `${path} is read from disk, where ${obstacle} cannot work. Do without it, or ${other}.`,
    );
  }
  if (!isAsked && !resumes) {
    say(`${path} would need about ${showBytes(need!.bytes)} of memory, so it stays on disk.`);
  }
  try {
    return await open(path, flags, budget, need);
  } catch (error) {
    if (mustBeOnDisk || !(error instanceof MissingCellsError)) throw error;
    return stay('it has missing cells');
  }
}

/** The flag, if any, that keeps the work from the disk. */
function incompatibleFlag(flags: Flags, saved: SavedOptions = {}) {
  const { weights, kernels, backend, consensus, intervals } = flags;
  const { loss = saved.loss, logH = saved.logH, prune = saved.prune } = flags;
  const task = { weights, kernels, prune: prune === 'cohort' && prune, storage: 'disk' } as const;
  const [option] = findObstacle(objectiveOf({ loss, logH }), task) ?? [];
  if (option === 'loss') return `the loss ${loss}`;
  if (option)
    return flagOf(option) + ({ kernels: ' graph', prune: ' cohort' }[option as string] ?? '');
  if (consensus || intervals) return consensus ? '--consensus' : '--intervals';
  return ['auto', 'cpu', 'wasm'].includes(backend) ? undefined : `--backend ${backend}`;
}

async function open(path: string, flags: Flags, budget: number, need?: Need) {
  const parsed = await openMatrix(path, {
    ...readOptions(flags),
    // The system's temporary folder may itself be in memory.
    scratch: await nearestExisting(flags.out),
    blocks: flags.blocks,
    blockEntries: blockEntriesFor(budget, need),
    missing: flags.missing === 'zero' ? 'zero' : undefined,
    onProgress: shareProgress('preparing the blocks'),
  });
  const input = received(path, parsed);
  sayShape(input.matrix.shape);
  if (input.missing > 0) say('The missing cells are read as 0.');
  const matrix = { ...input.matrix, onPass: shareProgress('going through the samples') };
  return { ...input, matrix, path, fitOptions: {} };
}
