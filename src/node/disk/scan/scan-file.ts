import { NPY_SIGNATURE } from '../../../io/binary/npy.js';
import { isHdf5 } from '../../../io/signatures.js';
import { isGzip } from '../../../io/inflate.js';
import type { ParseOptions } from '../../../io/options.js';
import { nameMarket } from '../../../io/market/names.js';
import { latin1 } from '../../../io/text.js';
import { ifSliced, loadFile } from '../../read-files.js';
import { scanLines, scanNpy } from './lines.js';
import { scanMarket } from './market.js';
import type { UseScan } from './types.js';

/**
 * Runs `use` on a matrix file, which may have two files of names. Undefined if
 * it cannot be read a piece at a time.
 */
export function scanFile<T>([path, ...names]: string[], options: ParseOptions, use: UseScan<T>) {
  return ifSliced(path, async (file) => {
    if (isHdf5(file)) {
      const { scanHdf5 } = await import('../../../io/hdf5/parse.js');
      return scanHdf5(file, options, (lines, label) => use(scanLines(lines, label)));
    }
    const start = new Uint8Array(Math.min(file.size, 6));
    file.read(start, 0);
    if (latin1(start) === NPY_SIGNATURE)
      return use({ ...scanNpy(file, options), wholeBytes: file.size });
    return scanMarket(path, isGzip(start), (scan) => {
      const label = async () =>
        nameMarket(path, await scan.label(), await Promise.all(names.map(loadFile)), options);
      return use({ ...scan, wholeBytes: file.size, ...(names.length > 0 && { label }) });
    });
  });
}
