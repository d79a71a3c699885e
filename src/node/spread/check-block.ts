import { startsOf, type Block } from '../../matrix/blocks.js';
import { SPARE, viewLists } from '../../matrix/packed.js';

/** The native passes check no bounds, so all that a block points to must be there. */
export function checkBlock(block: Block, bytes: Uint8Array, lineLength: number): void {
  const fault = (why: string) => new RangeError(`The block from line ${block.first} on ${why}.`);
  if (bytes.length !== block.bytes) throw fault(`has ${bytes.length} bytes, not ${block.bytes}`);
  const starts = startsOf(block, bytes);
  const entries = starts[starts.length - 1];
  const fits =
    starts.every((start, k) => start % 4 === 0 && start >= (starts[k - 1] ?? 0)) &&
    block.indices + entries * block.indexSize + SPARE <= block.values &&
    block.values + entries * block.valueSize + SPARE <= block.bytes;
  if (!fits) throw fault('has lines that lie outside it');
  const { indices } = viewLists(bytes.buffer, block, entries, bytes.byteOffset);
  for (let k = 0; k < entries; k++) {
    if (indices[k] >= lineLength) throw fault('has an entry outside the matrix');
  }
}
