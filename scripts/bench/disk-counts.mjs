import h5wasm from 'h5wasm/node';
import { createRandom } from '../../dist/esm/util/random.js';

export const PER_CELL = 1000;
const [GENES, TYPES] = [30_000, 20];
/** Cells are drawn from this many, so that writing runs at the speed of the disk. */
const POOL = 8192;
const BATCH = 4096;

/** A cell has one gene from each stretch, and the stretches grow, so some genes are far more common. */
function makePool(random) {
  const [indices, data] = [new Int32Array(POOL * PER_CELL), new Float32Array(POOL * PER_CELL)];
  const bound = (k) => k + Math.floor((GENES - PER_CELL) * (k / PER_CELL) ** 3);
  const bounds = Array.from({ length: PER_CELL + 1 }, (_, k) => bound(k));
  for (let cell = 0, at = 0; cell < POOL; cell++) {
    for (let k = 0; k < PER_CELL; k++, at++) {
      const gene = (indices[at] = bounds[k] + Math.floor(random() * (bounds[k + 1] - bounds[k])));
      data[at] = Math.ceil(random() * (gene % TYPES === cell % TYPES ? 400 : 4)) || 1;
    }
  }
  return { indices, data };
}

/** Writes an uncompressed .h5ad of counts, with `PER_CELL` non-zeros in each cell. */
export async function writeCounts(path, cells) {
  await h5wasm.ready;
  const random = createRandom(0);
  const file = new h5wasm.File(path, 'w');
  for (const name of ['obs', 'var']) file.create_group(name);
  const X = file.create_group('X');
  X.create_attribute('encoding-type', 'csr_matrix');
  X.create_attribute('shape', Int32Array.of(cells, GENES));
  const pointers = new BigInt64Array(cells + 1).map((_, cell) => BigInt(cell * PER_CELL));
  X.create_dataset({ name: 'indptr', data: pointers });
  const parts = Object.entries(makePool(random)).map(([name, pool]) => {
    const layout = { shape: [1], maxshape: [null], chunks: [256 * PER_CELL] };
    const dataset = X.create_dataset({ name, data: pool.slice(0, 1), ...layout });
    dataset.resize([cells * PER_CELL]);
    return { pool, dataset, batch: new pool.constructor(BATCH * PER_CELL) };
  });
  for (let first = 0; first < cells; first += BATCH) {
    const count = Math.min(BATCH, cells - first);
    const drawn = Array.from({ length: count }, () => Math.floor(random() * POOL) * PER_CELL);
    for (const { pool, dataset, batch } of parts) {
      drawn.forEach((at, k) => batch.set(pool.subarray(at, at + PER_CELL), k * PER_CELL));
      const range = [first * PER_CELL, (first + count) * PER_CELL];
      dataset.write_slice([range], batch.subarray(0, count * PER_CELL));
    }
  }
  file.close();
}
