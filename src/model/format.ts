import type { DenseMatrix } from '../matrix/types.js';
import { lossOf } from '../objective/losses/index.js';
import { isDefault, rowsWhere } from '../options/select.js';
import { asBytes } from '../util/as-bytes.js';
import { show } from '../util/show.js';
import type { Shape } from '../matrix/limits.js';
import { checkedModel } from './checks.js';
import { pack, unpack } from './container.js';
import { mapPreparation } from './preparation.js';
import type { SavedModel, SavedState } from './types.js';

export type { SavedModel, SavedOptions, SavedState } from './types.js';

/** Where a matrix lies among the file's values. */
interface Place {
  shape: Shape;
  offset: number;
}

interface Header extends Omit<SavedModel, 'dictionary' | 'state' | 'preparation'> {
  dictionary: Place;
  preparation?: ReturnType<typeof mapPreparation<Place>>;
  /** Stands for `restarts: 'auto'`, which earlier readers would refuse. */
  autoRestarts?: true;
  state?: Omit<SavedState, 'matrices'> & { matrices: Record<string, Place> };
}

/**
 * The bytes of a model file. From a result of `factorize(V, options)`:
 *
 * ```js
 * const dictionary = { shape: result.W.shape, values: await result.W.data() };
 * encodeModel({ dictionary, options, history: result.history, featureNames });
 * ```
 */
export function encodeModel(model: SavedModel): Uint8Array<ArrayBuffer> {
  const { dictionary, state, ...rest } = checkedModel(model);
  const blocks: Float32Array[] = [];
  const place = ({ shape, values }: DenseMatrix): Place => {
    const offset = blocks.reduce((count, block) => count + block.length, 0);
    blocks.push(values);
    return { shape, offset };
  };
  const header: Header = {
    dictionary: place(dictionary),
    ...rest,
    preparation: mapPreparation(rest.preparation, place),
    state: state && { ...state, matrices: mapValues(state.matrices, place) },
  };
  if (rest.options.restarts === 'auto') {
    Object.assign(header, {
      autoRestarts: true,
      options: { ...rest.options, restarts: undefined },
    });
  }
  return pack(header, blocks, versionFor(rest));
}

/**
 * The earliest version whose readers get the model right. They pass over keys that they do not
 * know, so those of version 1 would give other codes than these options ask for.
 */
function versionFor({ options, preparation }: Pick<SavedModel, 'options' | 'preparation'>): number {
  const rows = rowsWhere((row) => row.saved).filter(([name]) => !isDefault(name, options));
  const isNew = preparation || lossOf(options.loss).takesDispersion || options.prune === 'cohort';
  return Math.max(isNew ? 3 : 1, ...rows.map(([, { saved }]) => saved!));
}

/** Reads a model file. Errors call it by `name`. The result shares no memory with `bytes`. */
export function decodeModel(bytes: Uint8Array | ArrayBuffer, name = 'The model file'): SavedModel {
  const { json, values } = unpack(asBytes(bytes, 'A model'), name);
  const matrix = ({ shape, offset }: Place): DenseMatrix => {
    if (!Number.isInteger(offset) || offset < 0) {
      throw new RangeError(`A matrix has the offset ${show(offset)}.`);
    }
    return { shape, values: values.slice(offset, offset + shape[0] * shape[1]) };
  };
  try {
    const { dictionary, state, autoRestarts, ...rest } = JSON.parse(json) as Header;
    if (autoRestarts) rest.options.restarts = 'auto';
    if (!dictionary?.shape) throw new TypeError('It has no dictionary.');
    return checkedModel({
      ...rest,
      dictionary: matrix(dictionary),
      preparation: mapPreparation(rest.preparation, matrix),
      state: state && { ...state, matrices: mapValues(state.matrices, matrix) },
    });
  } catch (cause) {
    throw new Error(`${name} is not a valid model. ${(cause as Error).message}`, { cause });
  }
}

function mapValues<A, B>(record: Record<string, A>, map: (value: A) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));
}
