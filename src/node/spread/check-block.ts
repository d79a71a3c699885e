import { startsOf, type Block } from '../../matrix/blocks.js';
import type { Shape } from '../../matrix/limits.js';
import { PANEL, SPARE, viewLists } from '../../matrix/packed.js';
import { roundUp } from '../../util/numbers.js';

const isMultiple = (n: number, of: number) => Number.isInteger(n) && n >= 0 && n % of === 0;
const ascendsInFours = (list: number[]) =>
  list.every((n, k) => isMultiple(n, 4) && n >= (list[k - 1] ?? 0));

/** The native passes check no bounds, so all that a block points to must be there. */
export function checkBlock(block: Block, bytes: Uint8Array, shape: Shape, axis: 0 | 1): void {
  const { first, lines, indexSize, valueSize } = block;
  const fault = (why: string) => new RangeError(`The block from line ${first} on ${why}.`);
  if (bytes.length !== block.bytes) throw fault(`has ${bytes.length} bytes, not ${block.bytes}`);
  if (!isMultiple(first, PANEL) || !isMultiple(lines, 1) || first + lines > shape[axis]) {
    throw fault('lies outside the matrix, or does not start at a panel');
  }
  if (![2, 4].includes(indexSize) || ![1, 2, 4].includes(valueSize)) {
    throw fault(`has indices of ${indexSize} bytes and values of ${valueSize}`);
  }
  const offsets = [4 * (roundUp(lines, PANEL) + 1), block.indices, block.values, block.bytes];
  if (!ascendsInFours(offsets)) throw fault('has lists that are out of place');
  const starts = startsOf(block, bytes);
  const entries = starts[starts.length - 1];
  const fits =
    ascendsInFours([...starts]) &&
    block.indices + entries * indexSize + SPARE <= block.values &&
    block.values + entries * valueSize + SPARE <= block.bytes;
  if (!fits) throw fault('has lines that lie outside it');
  const { indices } = viewLists(bytes.buffer, block, entries, bytes.byteOffset);
  const lineLength = shape[1 - axis];
  for (let k = 0; k < entries; k++) {
    if (indices[k] >= lineLength) throw fault('has an entry outside the matrix');
  }
}
