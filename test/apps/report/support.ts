import { describeFactors } from '../../../src/analysis/explain.js';
import type { FitReport } from '../../../src/apps/report/fit/types.js';

export const dense = (rows: number[][]) => ({
  shape: [rows.length, rows[0].length] as const,
  values: Float32Array.from(rows.flat()),
});

export function fitOf(W: number[][], H: number[][], rest: Partial<FitReport> = {}): FitReport {
  const factors = { W: dense(W), H: dense(H) };
  return {
    title: 'counts.csv',
    V: dense(W.map((row) => H[0].map((_, j) => row.reduce((z, w, r) => z + w * H[r][j], 0)))),
    ...factors,
    ...describeFactors(factors, rest),
    componentNames: H.map((_, r) => `component_${r + 1}`),
    deadComponents: [],
    history: [100, 40, 30, 29],
    stopReason: 'converged',
    devianceExplained: 0.875,
    warnings: [],
    details: [],
    ...rest,
  };
}

/** The data of a page's charts. */
export const specsOf = (page: string) =>
  [...page.matchAll(/<script type="application\/json">(.*?)<\/script>/g)].map(([, json]) =>
    JSON.parse(json),
  );

export const MUTATIONS = [...'ACGT'].flatMap((before) =>
  ['C>A', 'C>G', 'C>T', 'T>A', 'T>C', 'T>G'].flatMap((change) =>
    [...'ACGT'].map((after) => `${before}[${change}]${after}`),
  ),
);
