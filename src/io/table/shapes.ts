// Tables that some tool writes in a fixed way, so that nothing about them needs to be guessed.
import { range } from '../../util/numbers.js';
import { refusal, words } from '../advice.js';
import { variableChoices } from '../binary/variables.js';
import { cutShort, plural, quoteSome } from '../messages.js';
import type { ParseOptions } from '../options.js';
import type { Line } from './records.js';
import type { Row } from './survey.js';

export interface Shape {
  label: string;
  /** Picks out the header, and then the rows of data. */
  rows(all: Row[]): Row[];
  /** Picks out the rows that hold a fact about each sample. */
  facts?(all: Row[]): Row[];
  /** The columns that are not data. */
  aside: number[];
  /** The column of names, unless it is the first. */
  names?: number;
  /** Each row is a sample. */
  sideways?: boolean;
}

type Recognizer = (head: Line[], name: string, options: ParseOptions) => Shape | undefined;

/** Comments may come before a header, but not this many. */
const HEADER_WITHIN = 50;

function headedBy(head: Line[], ...headings: string[]): Line | undefined {
  return head
    .slice(0, HEADER_WITHIN)
    .find(({ cells }) =>
      headings.every((heading, k) => cells[k]?.toLowerCase() === heading.toLowerCase()),
    );
}

/** A header and what follows it, but for remarks. */
const from = (top: Line) => (all: Row[]) =>
  all.filter((row) => row.line === top.line || (row.line > top.line && !isRemark(row)));
const isRemark = (row: Row) => row.comment && row.numbers === 0;

const gct: Recognizer = ([first, sizes, top], name) => {
  const version = /^#(1\.[23])$/.exec(first?.cells[0])?.[1];
  if (!version || first.filled > 1) return undefined;
  const counts = sizes?.cells.slice(0, sizes.filled) ?? [];
  if (!top || counts.length < 2 || !counts.every((cell) => /^\d+$/.test(cell))) {
    throw cutShort(name, 'a GCT file gives its size on its second line, and then a header');
  }
  const [rows, columns, rowFacts = Number(version === '1.2'), columnFacts = 0] = counts.map(Number);
  const check = (found: number, announced: number, noun: string) => {
    if (found === announced) return;
    throw cutShort(name, `line ${sizes.line} announces ${plural(announced, noun)}, not ${found}`);
  };
  check(top.filled - 1 - rowFacts, columns, 'sample');
  return {
    label: `GCT ${version}`,
    aside: range(1, 1 + rowFacts),
    rows(all) {
      const [header, ...rest] = all.filter((row) => row.line >= top.line);
      const body = rest.slice(columnFacts);
      check(body.length, rows, 'row');
      return [header, ...body];
    },
    facts: (all) => all.filter((row) => row.line > top.line).slice(0, columnFacts),
  };
};

const geo: Recognizer = ([first], name) => {
  if (!/^!(Series_|Sample_|series_matrix_table_begin)/.test(first?.cells[0])) return undefined;
  return {
    label: 'GEO series matrix',
    aside: [],
    rows(all) {
      const [begin, end] = ['begin', 'end'].map((edge) =>
        all.findIndex((row) => row.first === `!series_matrix_table_${edge}`),
      );
      if (begin < 0 || end < begin) throw cutShort(name, 'it has no whole series matrix table');
      if (end - begin > 2) return all.slice(begin + 1, end);
      throw new Error(
        `${name} describes a GEO series, but its table is empty. ` +
          "The counts of a sequencing study are among the series' supplementary files.",
      );
    },
    facts: (all) => all.filter((row) => row.first.startsWith('!Sample_')),
  };
};

/** The full form has more columns about each gene, after the samples. */
const soft: Recognizer = (head, name) => {
  if (!/^\^DATA(BASE|SET) = /.test(head[0]?.cells[0])) return undefined;
  const begin = head.findIndex(({ cells }) => cells[0] === '!dataset_table_begin');
  const top = begin < 0 ? undefined : head[begin + 1];
  const noTable = () => cutShort(name, 'it has no whole dataset table');
  if (!top) throw noTable();
  return {
    label: 'GEO dataset (SOFT)',
    aside: range(1, top.filled).filter((k) => !/^GSM\d/.test(top.cells[k])),
    rows(all) {
      const end = all.find((row) => row.first === '!dataset_table_end');
      if (!end) throw noTable();
      return all.filter((row) => row.line >= top.line && row.line < end.line);
    },
  };
};

const featureCounts: Recognizer = (head) => {
  const top = headedBy(head, 'Geneid', 'Chr', 'Start', 'End', 'Strand', 'Length');
  return top && { label: 'featureCounts', rows: from(top), aside: range(1, 6) };
};

const qiime: Recognizer = (head) => {
  const top = headedBy(head, '#OTU ID') ?? headedBy(head, '#OTU_ID');
  if (!top) return undefined;
  const aside = top.cells.flatMap((cell, k) =>
    /^(taxonomy|consensus ?lineage)$/i.test(cell) ? k : [],
  );
  return { label: 'QIIME OTU table', rows: from(top), aside };
};

/** A .shared file has a table for each label, which is a level of clustering. */
const mothur: Recognizer = (head, name, { variable }) => {
  const top = headedBy(head, 'label', 'Group');
  if (!top || !/^num/i.test(top.cells[2])) return undefined;
  return {
    label: 'mothur shared file',
    names: 1,
    aside: [0, 2],
    sideways: true,
    rows(all) {
      const [header, ...body] = from(top)(all);
      const labels = [...new Set(body.map((row) => row.first))];
      if (variable === undefined ? labels.length > 1 : !labels.includes(variable)) {
        throw refusal(
          words`${name} has tables for the labels ${quoteSome(labels)}. Choose one with ${variableChoices(labels)}.`,
        );
      }
      const chosen = body.filter((row) => row.first === (variable ?? labels[0]));
      // The header names the OTUs of the label that has the most.
      const filled = chosen.reduce((most, row) => Math.max(most, row.filled), 0);
      return [{ ...header, filled: labels.length > 1 ? filled : header.filled }, ...chosen];
    },
  };
};

export function findShape(head: Line[], name: string, options: ParseOptions): Shape | undefined {
  if (options.header === false || options.rowNames === false) return undefined;
  for (const recognize of [gct, geo, soft, featureCounts, qiime, mothur]) {
    const shape = recognize(head, name, options);
    if (shape) return shape;
  }
}

const SUMMARY =
  /^(__(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)|N_(unmapped|multimapping|noFeature|ambiguous))$/;

/** Marks the rows in which HTSeq and STAR count the reads that belong to no gene. */
export function markSummaries(names: string[]): boolean[] {
  // Early releases of HTSeq wrote no underscores in front.
  const prefix = names.includes('alignment_not_unique') ? '__' : '';
  return names.map((name) => SUMMARY.test(prefix + name));
}
