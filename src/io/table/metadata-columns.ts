import { words } from '../advice.js';
import { lineError, quoteSome } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { roughNumber } from './cells.js';
import { columnName, dropping, type Headed } from './headings.js';
import { areFarLarger } from './labels.js';

/** Headings of numbers that describe a row and are no sample. */
const IDENTIFIER = /^(entrez\w*|(gene|tax|probe)id|numotus|timestamp)$|[ _.]id$/i;
const MEASURE =
  /^((gene|transcript|tx|exon|eff|effective|feature|chrom)[ _.]?)?(length|len|width|start|end|stop|pos|position)$|^(id|chr|chrom|chromosome|gc[ _.]content)$/i;
/** More headings of this kind than a row can use are a way of naming samples. */
const MOST = 6;
/** Such columns come first or last. Among a vocabulary's thousands, "length" is only a word. */
const EDGE = { first: 8, last: 2 };

/** Refuses a table in which a column of numbers looks like an identifier, a length or a position. */
export function refuseMetadataColumns(
  table: Headed & { sample: string[][] },
  columns: number[],
  line: number,
  options: ParseOptions,
) {
  const { sample } = table;
  if (columns.length < 2) return;
  const valuesOf = (k: number) => sample.map((cells) => roughNumber(cells[k] ?? ''));
  const isHeaded = (k: number) => {
    const heading = table.header?.[k] ?? '';
    if (IDENTIFIER.test(heading) || /[a-z]I[Dd]$/.test(heading)) return true;
    if (!MEASURE.test(heading)) return false;
    // Counts of the word "end" are often zero; lengths and positions seldom are.
    return valuesOf(k).filter((value) => value === 0).length <= sample.length / 4;
  };
  const edges = columns.filter((_, k) => k < EDGE.first || k >= columns.length - EDGE.last);
  let suspects = edges.filter(isHeaded);
  if (suspects.length === columns.length || suspects.length > MOST) suspects = [];
  const [first, ...others] = columns;
  // The first column of all has been asked about as row names.
  if (!suspects.length && first > 0 && others.length > 1) {
    if (areFarLarger(valuesOf(first), others.map(valuesOf))) suspects = [first];
  }
  if (suspects.length === 0) return;
  const names = suspects.map((k) => columnName(table, k));
  const [subject, them] =
    suspects.length > 1
      ? [`the columns ${quoteSome(names)} look like identifiers, lengths or positions`, 'them']
      : [`the column ${quoteSome(names)} looks like an identifier, a length or a position`, 'it'];
  throw lineError(
    table.source.name,
    line,
    words`${subject}. Leave ${them} out with ${dropping(options, names)}, or read ${them} as data with ${{ plainTable: true }}.`,
  );
}
