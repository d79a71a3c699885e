import { transposeDense } from '../matrix/dense.js';
import type { DenseMatrix } from '../matrix/types.js';
import { dot } from '../util/numbers.js';
import { bestMix } from './mix.js';

export interface ReferenceMatch {
  /** Its place in the reference. */
  index: number;
  name: string;
  cosine: number;
  /** Where no single one matches well and a few together do: those, largest first, and their cosine. */
  mix?: { members: { index: number; name: string; share: number }[]; cosine: number };
}

/** Under this cosine, a best match is too poor to lend its name. */
export const LEAST_COSINE = 0.8;

/** For each column of W, the closest column of `reference`, which has the same features. */
export function bestMatches(
  W: DenseMatrix,
  reference: DenseMatrix,
  names?: readonly string[],
): ReferenceMatch[] {
  const candidates = unitColumns(reference);
  const named = (index: number) => ({ index, name: names?.[index] ?? `reference_${index + 1}` });
  return unitColumns(W).map((part) => {
    const cosines = candidates.map((other) => dot(part, other));
    const index = cosines.reduce((best, cosine, k) => (cosine > cosines[best] ? k : best), 0);
    const match = { ...named(index), cosine: Math.min(cosines[index], 1) };
    const mix = cosines[index] > 0 && bestMix(candidates, cosines, index);
    if (!mix) return match;
    const members = mix.members.map((member, k) => ({ ...named(member), share: mix.shares[k] }));
    return {
      ...match,
      mix: { members: members.sort((a, b) => b.share - a.share), cosine: mix.cosine },
    };
  });
}

/**
 * Calls each component after its match, as `SBS2-like`: it was learned, and is not SBS2. Of several
 * with one match, the next closest is `SBS2-like_2`. Those that are `kept` keep their names.
 */
export function nameByMatches(
  names: readonly string[],
  matches: readonly ReferenceMatch[],
  kept: readonly number[],
  leastCosine = LEAST_COSINE,
): string[] {
  const renamed = [...names.keys()]
    .filter((r) => !kept.includes(r) && matches[r].cosine >= leastCosine)
    .sort((a, b) => matches[b].cosine - matches[a].cosine);
  const result = names.map((name, r) => (renamed.includes(r) ? '' : name));
  for (const r of renamed) {
    const stem = `${matches[r].name}-like`;
    let name = stem;
    for (let k = 2; result.includes(name); k++) name = `${stem}_${k}`;
    result[r] = name;
  }
  return result;
}

export function unitColumns(matrix: DenseMatrix): Float32Array[] {
  const [features, count] = matrix.shape;
  const { values } = transposeDense(matrix);
  return Array.from({ length: count }, (_, r) => {
    const column = values.subarray(r * features, (r + 1) * features);
    const length = Math.sqrt(dot(column, column)) || 1;
    return column.map((value) => value / length);
  });
}
