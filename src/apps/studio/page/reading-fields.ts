import { isComplete, spell, type Part } from '../../../io/advice.js';
import type { Kind, ReadSettings } from '../data/types.js';

export interface Field {
  label: string;
  /** An input's type, or choices by their labels. Every choice may also be left automatic. */
  input:
    'checkbox' | 'number' | 'text' | 'list' | 'file' | Record<string, string | number | boolean>;
  kinds: Kind[];
}

const YES_OR_NO = { yes: true, no: false };
const table = (label: string, input: Field['input']): Field => ({ label, input, kinds: ['table'] });

export const FIELDS: Record<keyof ReadSettings, Field> = {
  readAs: {
    label: 'Read as',
    input: { 'a matrix': 'table', text: 'text' },
    kinds: ['table', 'text'],
  },
  transpose: table('Each row is a sample (transpose)', 'checkbox'),
  header: table('First row holds names', YES_OR_NO),
  rowNames: table('First column holds names', YES_OR_NO),
  skipRows: table('Lines above the table', 'number'),
  skipTextColumns: table('Leave out columns of text', 'checkbox'),
  keepTotals: table('Keep totals', YES_OR_NO),
  delimiter: table('Separator', 'text'),
  decimal: table('Decimal mark', { point: '.', comma: ',' }),
  missingValue: table('Missing cells are written', 'text'),
  variable: table('Variable, sheet or layer', 'text'),
  bandAxis: table('Axis of a cube’s bands', { first: 'first', last: 'last' }),
  featureType: table('10x feature type', 'text'),
  keepColumns: table('Keep only the columns', 'list'),
  dropColumns: table('Leave out the columns', 'list'),
  nameColumns: table('Columns that name the rows', 'list'),
  featureColumn: table('Column of features', 'text'),
  sampleColumn: table('Column of samples', 'text'),
  valueColumn: table('Column of values', 'text'),
  plainTable: table('Read as a plain matrix', 'checkbox'),
  rowNamesFile: table('File of row names', 'file'),
  columnNamesFile: table('File of column names', 'file'),
  textColumn: table('Column of text, to find topics in', 'text'),
  split: {
    label: 'A document is',
    input: { 'a file': 'file', 'a paragraph': 'paragraph', 'a line': 'line' },
    kinds: ['text'],
  },
  keepCommonWords: { label: 'Keep common words', input: 'checkbox', kinds: ['text'] },
  maxWords: { label: 'Most words', input: 'number', kinds: ['text'] },
  encoding: { label: 'Encoding', input: 'text', kinds: ['table', 'text'] },
  size: {
    label: 'Longer side',
    input: { '32 pixels': 32, '64 pixels': 64, '128 pixels': 128 },
    kinds: ['pictures'],
  },
  patch: { label: 'Cut into patches of side', input: 'number', kinds: ['pictures'] },
  frameSize: {
    label: 'Samples in a frame',
    input: Object.fromEntries([256, 512, 1024, 2048, 4096, 8192].map((size) => [size, size])),
    kinds: ['sound'],
  },
  invert: { label: 'Invert (for ink on paper)', input: 'checkbox', kinds: ['pictures'] },
};

export interface Remedy {
  label: string;
  settings: ReadSettings;
}

function labelOf([key, value]: [string, unknown]): string {
  const { label, input } = FIELDS[key as keyof ReadSettings];
  if (value === undefined || input === 'checkbox') return label;
  const choice = Object.entries(typeof input === 'object' ? input : {}).find(
    ([, it]) => it === value,
  );
  return `${label}: ${choice?.[0] ?? [value].flat().join(', ')}`;
}

/** A reader's message in the form's words, with the settings that it proposes. */
export function explain(parts: Part[]): { text: string; remedies: Remedy[]; needsForm: boolean } {
  const name = (settings: object) => Object.entries(settings).map(labelOf).join('; ');
  const proposed = parts.filter((part) => typeof part !== 'string');
  return {
    text: spell(parts, (settings) => `“${name(settings)}”`),
    remedies: proposed.filter(isComplete).map((settings) => ({ label: name(settings), settings })),
    needsForm: !proposed.every(isComplete),
  };
}
