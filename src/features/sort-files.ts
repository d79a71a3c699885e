import { hasPairs } from '../io/corpus/pairs.js';
import { holdsMatrix } from '../io/folder.js';
import { plural } from '../io/messages.js';
import { markedEncoding } from '../io/text.js';
import { pictureFormat } from './pictures/decode.js';
import type { Recipe } from './recipe.js';
import { listNames } from './shared.js';
import { isWav } from './sound/riff.js';
import type { Source } from './types.js';

export type Kind = Recipe['kind'] | 'table';

const EXTENSIONS: [Kind, RegExp][] = [
  ['pictures', /\.(png|jpe?g|gif|webp|bmp|avif|heic|tiff?|svg|p[bgp]m)$/i],
  ['sound', /\.(wav|mp3|flac|og[ga]|opus|m4a|aac|aiff?|web[am])$/i],
  [
    'table',
    /\.(csv|tsv|mtx|npy|npz|mat|gz|h5|h5ad|hdf5|loom|biom|xlsx|parquet|gct|soft|maf|vcf|jdx|dx|jcamp|shared|lda-?c|svmlight|libsvm)$/i,
  ],
];
/** Up to FEW files with no telling name are each judged alone; more go by their first SNIFFED. */
const FEW = 3;
const SNIFFED = 20;

export interface Sorted<File> {
  kind: Kind;
  files: File[];
  /** Which files were left out. */
  note?: string;
}

/**
 * Finds the kind of input that most of the files are, and leaves out the others. If the user has
 * said what they are, files with no telling name are taken to be that.
 */
export async function sortFiles<File extends Source>(
  given: readonly File[],
  said?: Kind,
): Promise<Sorted<File> | undefined> {
  if (!said && holdsMatrix(given)) return { kind: 'table', files: [...given] };
  const { compare } = new Intl.Collator('en', { numeric: true });
  const files = given
    .filter(({ name }) => !/(^|\/)(\.|thumbs\.db$|desktop\.ini$)/i.test(name))
    .sort((a, b) => compare(a.name, b.name));
  if (files.length === 0) return undefined;

  const named = files.map(kindByName);
  const unknown = files.filter((_, k) => !named[k]);
  const sniffed = await Promise.all(unknown.slice(0, SNIFFED).map(kindByContents));
  // In a corpus, a document that happens to be full of numbers is still a document.
  const usual = said ?? (unknown.length > FEW ? commonest(sniffed) : undefined);
  const kinds = named.map((kind) => kind ?? usual ?? sniffed.shift()!);
  // In a tie text loses, being the note or licence beside a picture, a sound or a matrix.
  const kind =
    said ?? commonest([...kinds].sort((a, b) => Number(a === 'text') - Number(b === 'text')));
  const others = files.filter((_, k) => kinds[k] !== kind).map(({ name }) => name);
  return {
    kind,
    files: files.filter((_, k) => kinds[k] === kind),
    note: others[0] && `left out ${plural(others.length, 'other file')}: ${listNames(others)}`,
  };
}

/** In a tie, the first. */
function commonest(kinds: Kind[]): Kind {
  const counts = new Map<Kind, number>();
  for (const kind of kinds) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

function kindByName({ name, type = '' }: Source): Kind | undefined {
  if (type.startsWith('image/')) return 'pictures';
  if (type.startsWith('audio/')) return 'sound';
  return EXTENSIONS.find(([, pattern]) => pattern.test(name))?.[0];
}

/** Prose, unless it is mostly numbers or binary: the matrix readers name those formats. */
async function kindByContents(file: Source): Promise<Kind> {
  // A file that cannot be opened is for its reader to report.
  const bytes = await file.peek(2 ** 18).catch(() => new Uint8Array());
  if (isWav(bytes)) return 'sound';
  if (pictureFormat(bytes)) return 'pictures';
  const text = new TextDecoder(markedEncoding(bytes)).decode(bytes);
  if (
    /^(!Series_|# Program:featureCounts|##(fileformat=VCF|TITLE=)|\^DATA)/.test(text) ||
    hasPairs(text)
  )
    return 'table';
  const lines = text.split(/[\r\n]+/).map((line) => line.match(/[^\s,;|"]+/g) ?? []);
  const cells = lines.flat();
  const ends = lines.flatMap((line) => line.slice(-1));
  const numeric = (list: string[]) => list.filter((it) => !Number.isNaN(+it)).length / list.length;
  return text.includes('\0') || numeric(cells) > 1 / 3 || numeric(ends) > 0.6 ? 'table' : 'text';
}
