import type { BySide } from '../../../survey/influence.js';
import { weakest } from '../../../survey/recommend.js';
import type { RankSummary, Survey } from '../../../survey/types.js';
import { matrixCsv, numbered, tableCsv, type CsvOptions } from '../../../io/write/csv.js';
import { batchTable } from '../shared/annotations.js';
import { matchColumns } from '../shared/matches.js';
import { BATCH_FILE } from '../shared/prepare-flags.js';

type Names = BySide<string[]>;
type Table = (summary: RankSummary, names: Names, options: CsvOptions) => Uint8Array;

const components = (rank: number) => numbered('component', rank);

/** The files in each rank's folder. */
const TABLES: Record<string, Table> = {
  'W.csv': ({ W, rank }, { features }, options) =>
    matrixCsv(
      { matrix: W, corner: 'feature', rowNames: features, columnNames: components(rank) },
      options,
    ),
  'H.csv': ({ H, rank }, { samples }, options) =>
    matrixCsv(
      { matrix: H, corner: 'component', rowNames: components(rank), columnNames: samples },
      options,
    ),
  'components.csv': ({ componentStability, matches, rank }, _, options) => {
    const { headings, cells } = matchColumns(matches);
    const rows = components(rank).map((name, r) => [name, componentStability[r], ...cells(r)]);
    return tableCsv([['component', 'stability', ...headings], ...rows], options);
  },
  'clusters.csv': ({ clusters, agreement, rank }, { samples }, options) => {
    const labels = components(rank);
    const rows = samples.map((name, t) => [name, labels[clusters[t]], agreement[t]]);
    return tableCsv([['sample', 'cluster', 'agreement'], ...rows], options);
  },
  'consensus.csv': ({ consensus }, { samples }, options) => {
    const names = consensus.samples.map((t) => samples[t]);
    return matrixCsv(
      { matrix: consensus.matrix, corner: 'sample', rowNames: names, columnNames: names },
      options,
    );
  },
};

export function surveyFileNames(ranks: number[]): string[] {
  const tables = ranks.flatMap((rank) => Object.keys(TABLES).map((name) => `rank-${rank}/${name}`));
  return ['survey.html', 'survey.json', 'ranks.csv', BATCH_FILE, ...tables];
}

/** Each CSV file's name and contents, made one at a time. */
export function* surveyTables(survey: Survey, names: Names, options: CsvOptions) {
  const headings = 'rank deviance deviance_error cophenetic stability weakest_stability best_seed';
  const rows = survey.ranks.map((it) => [
    ...[it.rank, it.deviance, it.devianceError, it.cophenetic, it.stability, weakest(it)],
    it.bestSeed,
    it === survey.recommended ? 1 : 0,
  ]);
  yield ['ranks.csv', tableCsv([[...headings.split(' '), 'recommended'], ...rows])] as const;
  if (survey.batchFactors) {
    yield [BATCH_FILE, batchTable(survey.batchFactors, names.features, options)] as const;
  }
  for (const summary of survey.ranks) {
    for (const [name, table] of Object.entries(TABLES)) {
      yield [`rank-${summary.rank}/${name}`, table(summary, names, options)] as const;
    }
  }
}
