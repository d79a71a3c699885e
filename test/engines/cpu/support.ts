import { findAddon } from '../../../src/engines/cpu/addon.js';
import { describeIf } from '../../support/environment.js';

const best = findAddon()?.place.instructions;

/** The native instructions that this processor runs. */
export const OFFERED = best === 'avx512' ? [best, 'avx2'] : best ? [best] : [];

export const describeNatively = describeIf(best, 'the native passes (a C compiler builds them)');

export async function withInstructions<T>(name: string, work: () => Promise<T>): Promise<T> {
  process.env.TFJS_NMF_INSTRUCTIONS = name;
  try {
    return await work();
  } finally {
    delete process.env.TFJS_NMF_INSTRUCTIONS;
  }
}
