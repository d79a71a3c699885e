import { refusal, words } from '../../io/advice.js';
import type { ParseOptions } from '../../io/options.js';
import { applyOptions, summarize } from '../../io/parse-matrix.js';
import { transposeIndex } from './store.js';
import { changeValues, keepLines } from './adapt.js';
import type { Scan } from './scan/types.js';
import type { ScratchFile } from './scratch.js';
import { writeBlocks, type Writing } from './write-blocks.js';

/** Blocks have no way to mark an entry as missing. */
export class MissingCellsError extends RangeError {}

/** Writes what the options make of a file, and gives its index and its names. */
export async function prepare(
  scan: Scan,
  file: ScratchFile,
  { missing: policy, ...options }: ParseOptions & { missing?: 'zero' },
  writing: Writing,
) {
  const { name } = scan;
  const { fileRows, ...reading } = await applyOptions(name, await scan.label(), options);
  let missing = 0;
  const source = changeValues(keepLines(scan, fileRows!), (values) => {
    for (let k = 0; k < values.length; k++) {
      if (!Number.isNaN(values[k])) continue;
      if (policy !== 'zero') throw missingCellsIn(name);
      values[k] = 0;
      missing++;
    }
  });
  const index = await writeBlocks(source, file, writing);
  const labels = { ...summarize(reading, missing, index.nnz), matrix: undefined };
  return { index: options.transpose ? transposeIndex(index) : index, labels };
}

const missingCellsIn = (name: string) =>
  refusal(
    words`${name} has missing cells (NaN), which a fit from disk cannot leave out. If they mean 0, use ${{ missing: 'zero' }}.`,
    MissingCellsError as ErrorConstructor,
  );
