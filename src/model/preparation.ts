import type { DenseMatrix } from '../matrix/types.js';
import type { Preparation } from './types.js';

export const MATRICES = ['scales', 'batchFactors', 'batchClusters'] as const;

type With<M> = Omit<Preparation, (typeof MATRICES)[number]> &
  Partial<Record<(typeof MATRICES)[number], M>>;

/** A preparation with `change` made to each of its matrices. */
export function mapPreparation<To, From = DenseMatrix>(
  preparation: With<From> | undefined,
  change: (matrix: From) => To,
): With<To> | undefined {
  if (!preparation) return undefined;
  const changed = MATRICES.flatMap((name) =>
    preparation[name] ? [[name, change(preparation[name])]] : [],
  );
  return { ...preparation, ...Object.fromEntries(changed) };
}
