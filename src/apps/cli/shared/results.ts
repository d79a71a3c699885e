import type { Explanation } from '../../../analysis/explain.js';
import type { Intervals } from '../../../analysis/intervals.js';
import { batchFactorsOf } from '../../../estimator/prepare/prepared.js';
import { matrixCsvPieces, tableCsv, type CsvOptions } from '../../../io/write/csv.js';
import { isOnDisk } from '../../../matrix/storage.js';
import type { DenseMatrix } from '../../../matrix/types.js';
import type { Preparation } from '../../../model/types.js';
import { writeParts } from '../raw/parts.js';
import { batchTable } from './annotations.js';
import type { Dataset } from './dataset.js';
import { printJson, say } from './messages.js';
import type { OutputFolder } from './output-folder.js';
import { BATCH_FILE } from './prepare-flags.js';
import type { Solution } from './solve.js';

type Names = readonly string[];

/** All that is known of a result. */
export interface Results extends Solution, Explanation {
  componentNames: readonly string[];
  preparation?: Preparation;
}

const FEATURE_HEADINGS = ['component', 'ranking', 'place', 'feature', 'weight', 'lead'];
const INTERVAL_HEADINGS = ['sample', 'component', 'share', 'lower', 'upper'];
const MEASURES = ['total', 'cost', 'cosine'] as const;

/** Writes the files that both commands share, and gives their paths. */
export async function writeShared(
  folder: OutputFolder,
  { input, labels: [rows, samples] }: Dataset,
  {
    W,
    H,
    shares,
    topFeatures,
    quality,
    intervals,
    preparation,
    componentNames: components,
  }: Results,
  options: CsvOptions,
) {
  const write = (name: string, matrix: DenseMatrix, rowNames: Names, columnNames: Names) =>
    folder.write(name, matrixCsvPieces({ matrix, rowNames, columnNames }, options));
  const features = topFeatures.flatMap((lists, r) =>
    (['distinctive', 'largest'] as const).flatMap((ranking) =>
      lists[ranking].map(({ name, weight, lead }, k) => {
        return [components[r], ranking, k + 1, name, rounded(weight), lead && rounded(lead)];
      }),
    ),
  );
  if (isOnDisk(input.matrix)) say('Writing the tables.');
  const measures = MEASURES.map((name) => quality[name]);
  const values = new Float32Array(3 * samples.length).map(
    (_, k) => measures[k % 3][Math.floor(k / 3)],
  );
  const ends = ({ lower, upper }: Intervals) =>
    Array.from(shares.values, (share, k) => [
      samples[Math.floor(k / components.length)],
      components[k % components.length],
      ...[share, lower.values[k], upper.values[k]].map(rounded),
    ]);
  const batches = batchFactorsOf(preparation);
  return {
    H: await write('H.csv', H, components, samples),
    shares: await write('shares.csv', shares, samples, components),
    topFeatures: await folder.write(
      'top-features.csv',
      tableCsv([FEATURE_HEADINGS, ...features], options),
    ),
    quality: await write('quality.csv', { shape: [samples.length, 3], values }, samples, MEASURES),
    intervals: await folder.writeAny(
      'intervals.csv',
      intervals && tableCsv([INTERVAL_HEADINGS, ...ends(intervals)], options),
    ),
    batchFactors: await folder.writeAny(BATCH_FILE, batches && batchTable(batches, rows, options)),
    ...(await writeParts(folder, input, { W, H })),
  };
}

export const rounded = (value: number): number => Number(value.toPrecision(6));

/** Says where the results are and, with --json, prints the summary that both commands share. */
export function announce(
  { input, kept, diagnostics }: Dataset,
  results: Results,
  {
    json,
    ...extra
  }: { json?: boolean; files: Record<string, string | undefined>; [key: string]: unknown },
): void {
  say(`Wrote ${Object.values(extra.files).filter(Boolean).join(', ')}`);
  if (!json) return;
  const { path, format, recipe, matrix, missing, description } = input;
  const { cost, devianceExplained, iterations, stopReason, seconds, history } = results;
  const { componentNames, sizes, backend, device, kernels, instructions, threads } = results;
  printJson({
    input: {
      path,
      format: recipe?.kind ?? format,
      features: matrix.shape[0],
      samples: matrix.shape[1],
      missing,
      description,
    },
    kept: { features: kept[0].length, samples: kept[1].length },
    rank: componentNames.length,
    components: componentNames,
    sizes,
    cost,
    devianceExplained,
    dispersion: results.dispersion ?? results.intervals?.dispersion,
    iterations,
    stopReason,
    seconds,
    backend,
    device,
    kernels,
    instructions,
    threads,
    warnings: diagnostics.map(({ message }) => message),
    diagnostics,
    ...extra,
    history,
  });
}
