import type { TopFeatures } from '../../../../analysis/top-features.js';
import type { TopSample } from '../../../../analysis/top-samples.js';
import type { DenseMatrix } from '../../../../matrix/types.js';
import type { HostFactors } from '../../../../worker/types.js';
import type { Dataset } from '../../data/types.js';

/** The factors, with what every tile needs of them. */
export interface Snapshot extends HostFactors {
  /** Each part's share of WH. */
  sizes: number[];
  samples: TopSample[][];
  features(): TopFeatures[];
}

/** The body of one part's card. */
export interface Tile {
  nodes: Node[];
  draw(snapshot: Snapshot): void;
}

export const rowName = (names: string[] | undefined, row: number) =>
  names?.[row] ?? `row ${row + 1}`;

export function sampleName({ columnNames, labels }: Dataset, sample: number): string {
  const name = columnNames?.[sample] ?? `sample ${sample + 1}`;
  return labels?.[sample] ? `${name} (${labels[sample]})` : name;
}

export function rowOf({ shape: [, columns], values }: DenseMatrix, row: number) {
  return values.subarray(row * columns, (row + 1) * columns);
}
