// Files that go with the data, and must line up with it: weights, and known factors.
import { alignDictionary } from '../../../analysis/align.js';
import { checkCovered, matchLines, type Lines } from '../../../analysis/names.js';
import { plural } from '../../../io/messages.js';
import type { ParsedMatrix } from '../../../io/types.js';
import { selectLines, storageOf } from '../../../matrix/storage.js';
import type { AnyMatrix, DenseMatrix, HostMatrix } from '../../../matrix/types.js';
import type { ReadOptions } from '../../../node/read-host-matrix.js';
import type { Dataset } from './dataset.js';
import { pick } from './flag-values.js';
import { readCompanionFile, type Input } from './input.js';
import { say } from './messages.js';
import type { ReadingFlags } from './reading-flags.js';
import { WORDING } from './terms.js';

export interface Companion<M = HostMatrix> extends ParsedMatrix<M> {
  path: string;
}

const NOUNS = ['feature', 'sample'];
/** Only weights are laid out as the data is. */
const LAYOUT = ['transpose', 'delimiter', 'decimal', 'encoding', 'header', 'rowNames'] as const;

export async function readCompanion(path: string, flags: ReadingFlags, own?: ReadOptions) {
  const parsed = await readCompanionFile(path, flags, own);
  if (parsed.missing > 0) {
    throw new Error(
      `${path} has ${plural(parsed.missing, 'missing cell')}; only the data may have any.`,
    );
  }
  return { ...parsed, path };
}

export function linesOf(
  { path, matrix, rowNames, columnNames }: Companion<AnyMatrix>,
  axis: 0 | 1,
): Lines {
  return { source: path, count: matrix.shape[axis], names: axis === 0 ? rowNames : columnNames };
}

/**
 * The lines of both sides, and which of the data's count in the end. A file may have been made for
 * all of the data, or for what the filters keep.
 */
function sides(file: Companion, input: Input<AnyMatrix>, axis: 0 | 1, kept?: readonly number[]) {
  let [wanted, given] = [linesOf(input, axis), linesOf(file, axis)];
  const prefix = `${NOUNS[axis]}_`;
  const numbers = given.count === wanted.count ? undefined : kept;
  // An earlier fit made these names up.
  const isMadeUp = given.names?.every((name, k) => name === `${prefix}${(numbers?.[k] ?? k) + 1}`);
  if (isMadeUp && !wanted.names?.some((name) => name.startsWith(prefix))) {
    given = { ...given, names: undefined };
  }
  if (!numbers) return { wanted, given, final: kept };
  const { names } = wanted;
  wanted = { ...wanted, count: numbers.length, names: names && numbers.map((k) => names[k]) };
  return { wanted, given };
}

/** `file` with its lines along `axis` in the order of the data's, all of which it must have. */
export function inDataOrder<M extends HostMatrix>(
  file: Companion<M>,
  input: Input<AnyMatrix>,
  axis: 0 | 1,
  kept?: readonly number[],
): Companion<M> {
  const { wanted, given, final } = sides(file, input, axis, kept);
  const match = matchLines(NOUNS[axis], wanted, given, WORDING);
  checkCovered(NOUNS[axis], wanted, given, match);
  if (match.note) say(match.note);
  const places = final?.map((k) => match.places[k]) ?? match.places;
  return { ...file, matrix: selectLines(file.matrix, axis, places) };
}

/** The components in `file`, on the features of the data. */
export function onDataFeatures(
  file: Companion<DenseMatrix>,
  { input, kept, warn }: Pick<Dataset, 'input' | 'warn'> & Partial<Pick<Dataset, 'kept'>>,
  mustCover = false,
): DenseMatrix {
  const { wanted, given, final } = sides(file, input, 0, kept?.[0]);
  const dictionary = { source: file.path, matrix: file.matrix, featureNames: given.names };
  const options = { absent: 'skip', mustCover, warn, wording: WORDING } as const;
  const { W, note } = alignDictionary(dictionary, wanted, options);
  if (note) say(note);
  return final ? selectLines(W, 0, final) : W;
}

/** The weights are read with the data's flags for orientation and for the layout of a table. */
export async function readWeights(
  input: Input<AnyMatrix>,
  flags: ReadingFlags & { weights?: string },
): Promise<HostMatrix | undefined> {
  if (flags.weights === undefined) return undefined;
  const file = await readCompanion(flags.weights, flags, pick(flags, LAYOUT));
  return inDataOrder(inDataOrder(file, input, 0), input, 1).matrix;
}

export async function readFactor(
  path: string | undefined,
  flags: ReadingFlags,
): Promise<Companion<DenseMatrix> | undefined> {
  if (path === undefined) return undefined;
  const file = await readCompanion(path, flags);
  return { ...file, matrix: storageOf(file.matrix).toDense(path) };
}
