import { parseMat } from './binary/mat.js';
import { NPY_SIGNATURE, parseNpy } from './binary/npy.js';
import { parseNpz } from './binary/npz.js';
import { listZip } from './binary/zip.js';
import { DOCWORD, parseDocword } from './corpus/docword.js';
import { hasPairs, parsePairs } from './corpus/pairs.js';
import { isHdf5, isParquet, sliced } from './signatures.js';
import { isZarrNote, ZARR } from './folder.js';
import { parseMatrixMarket } from './market/parse.js';
import { refuseTableOptions, type ParseOptions } from './options.js';
import { openParquet } from './sheets/parquet.js';
import { openXlsx } from './sheets/xlsx.js';
import { MUTATIONS } from './table/other-kinds.js';
import { openDelimited, parseTable, type Table } from './table/parse.js';
import { latin1, markedEncoding } from './text.js';
import type { MatrixFile, Reading, SlicedFile } from './types.js';

type Reader<Result> = (file: MatrixFile, options: ParseOptions) => Result | Promise<Result>;

/** A format gives a matrix, or cells that the rules for tables make one of, or a refusal. */
type Format = {
  /** A pattern for the file's first characters, or a test. */
  sign?: RegExp | ((file: MatrixFile, start: string) => boolean);
  /** For a file that shows no sign, so that a damaged one gets its own format's error. */
  extension?: RegExp;
} & ({ parse: Reader<Reading> } | { open: Reader<Table> } | { refuse: string });

export async function parseHdf5(file: SlicedFile, options: ParseOptions): Promise<Reading> {
  return (await import('./hdf5/parse.js')).parseHdf5(file, options);
}

const startsWith = (signature: string) => (file: MatrixFile) =>
  latin1(file.bytes.subarray(0, signature.length)) === signature;
const isZip = startsWith('PK\x03\x04');
const isXlsx = (file: MatrixFile) =>
  isZip(file) && listZip(file).some(({ name }) => name === 'xl/workbook.xml');
const isTar = ({ bytes }: MatrixFile) =>
  latin1(bytes.subarray(257, 262)) === 'ustar' && bytes.subarray(0, 512).includes(0);
const isZarr = (file: MatrixFile) => isZip(file) && listZip(file).some(isZarrNote);
/** R packs its files with gzip, bzip2 or xz. Only the first has been undone. */
const isR =
  (signature: RegExp, extension: RegExp) =>
  ({ name, bytes }: MatrixFile) => {
    const start = latin1(bytes.subarray(0, 16));
    return (
      signature.test(start) || (extension.test(name) && /^(BZh|\xfd7zXZ|\x28\xb5)/.test(start))
    );
  };
const FROM_R =
  'then write.csv(x, "matrix.csv"), or Matrix::writeMM(x, "matrix.mtx") if x is sparse. A Seurat ' +
  'object has its matrix in GetAssayData(x, layer = "counts"), a SingleCellExperiment in counts(x)';

// prettier-ignore
const FORMATS: Format[] = [
  { sign: startsWith(NPY_SIGNATURE), extension: /^npy$/, parse: parseNpy },
  { sign: (file) => isHdf5(sliced(file)), parse: (file, options) => parseHdf5(sliced(file), options) },
  { sign: isXlsx, open: openXlsx },
  { sign: isZarr, refuse: ZARR },
  { sign: isZip, extension: /^npz$/, parse: parseNpz },
  { sign: (file) => isParquet(sliced(file)), extension: /^parquet$/, open: (file, options) => openParquet([sliced(file)], options) },
  { sign: /^MATLAB \d\.\d MAT-file/, extension: /^mat$/, parse: parseMat },
  { sign: /^[^]{0,500}%\s*MatrixMarket/i, extension: /^mtx$/, parse: parseMatrixMarket },
  { sign: DOCWORD, parse: parseDocword },
  { sign: (_, start) => hasPairs(start), extension: /^(lda-?c|svmlight|libsvm)$/, parse: parsePairs },
  { sign: isTar, refuse: 'is a tar archive; unpack it first' },
  { sign: startsWith('\xd0\xcf\x11\xe0'), refuse: 'is an old or encrypted Excel workbook; save it as .xlsx with no password, or as CSV' },
  { sign: isR(/^([XB]\n[^]\0\0|A\r?\n[23]\r?\n\d{6}\r?\n)/, /\.rds$/i), refuse: `is an R data file (.rds). In R, x <- readRDS(path), and ${FROM_R}` },
  { sign: isR(/^RD[XAB][23]\r?\n/, /\.rda(ta)?$/i), refuse: `is an R data file (.RData). In R, print(load(path)) names its objects; take one as x, and ${FROM_R}` },
  { sign: /^(##fileformat=VCF|BCF.{0,8}##fileformat)/s, refuse: `is a VCF file, ${MUTATIONS}` },
  { sign: /^\s*(\$\$.*\s+)*##TITLE\s*=[^]*##JCAMP/i, refuse: 'is a JCAMP-DX file of spectra, which cannot be read. Export them as one CSV table with a column for each spectrum, on the same x values; the packages jcamp (Python) and readJDX (R) open such files' },
  { sign: /^\^(DATABASE[^]*\n\^)?(SERIES|PLATFORM|SAMPLE) = /, refuse: 'is a GEO family file (SOFT), with a table for each sample; download the series matrix file instead' },
  { sign: startsWith('ARROW1'), refuse: 'is an Arrow or Feather file; save it as Parquet' },
  { sign: /^BZh[1-9]1AY&SY/, refuse: 'is compressed with bzip2; unpack it first' },
  { sign: startsWith('\xfd7zXZ'), refuse: 'is compressed with xz; unpack it first' },
  { sign: startsWith('\x28\xb5\x2f\xfd'), refuse: 'is compressed with zstd; unpack it first' },
  { sign: /^\s*\{[^]*Biological Observation Matrix/, refuse: 'is BIOM 1.0, which is JSON; convert it with "biom convert --to-hdf5"' },
  { extension: /^(h5|h5ad|hdf5|loom)$/, refuse: 'is cut short or damaged: it does not begin as HDF5 files do' },
];
const DELIMITED: Format = { open: openDelimited };
const SNIFFED_BYTES = 4096;

/** An unpacked file's contents decide its format; failing that, its extension. */
function findFormat(file: MatrixFile) {
  const { name, bytes } = file;
  if (bytes.length === 0) throw new Error(`${name} is empty.`);
  const start = new TextDecoder(markedEncoding(bytes)).decode(bytes.subarray(0, SNIFFED_BYTES));
  const ending = /\.([\w-]+?)(\.gz)?$/.exec(name.toLowerCase())?.[1] ?? '';
  const format =
    FORMATS.find(({ sign }) => (sign instanceof RegExp ? sign.test(start) : sign?.(file, start))) ??
    FORMATS.find(({ extension }) => extension?.test(ending)) ??
    DELIMITED;
  if ('refuse' in format) throw new Error(`${name} ${format.refuse}.`);
  return format;
}

export async function parseFile(file: MatrixFile, options: ParseOptions): Promise<Reading> {
  const format = findFormat(file);
  if ('open' in format) return parseTable(await format.open(file, options));
  refuseTableOptions(file.name, options);
  return format.parse(file, options);
}

export async function openTable(file: MatrixFile, options: ParseOptions): Promise<Table> {
  const format = findFormat(file);
  if ('open' in format) return format.open(file, options);
  throw new Error(`${file.name} is not a table with columns of text.`);
}
