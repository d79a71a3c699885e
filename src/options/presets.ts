import { withDefaults } from '../util/option-checks.js';
import { optionsIn } from './select.js';
import type { Options, Preset, Scope } from './table.js';

type PresetOptions = Partial<Omit<Options, 'rank'>> & { rank?: 'auto' };

/** docs/benchmarks.md has the measurements behind each. */
const PRESETS: Record<Preset, PresetOptions> = {
  cells: { scale: 'spread', restarts: 'auto' },
  topics: { scale: 'tfidf', restarts: 6, tolerance: 1e-5 },
  spectra: { pure: true, loss: 'frobenius' },
  signatures: {
    rank: 'auto',
    loss: 'negative-binomial',
    logH: 2,
    consensus: true,
    prune: 'cohort',
  },
};

/**
 * What a preset stands for, among the options that `scopes` take. A given start has its own rank, and
 * cannot be repeated from other seeds.
 */
export function presetOptions(preset: Preset | undefined, scopes: Scope[], hasStart = false) {
  const all: PresetOptions = Object.assign(
    {},
    ...scopes.map((it) => preset && optionsIn(it, PRESETS[preset])),
  );
  if (!hasStart) return all;
  delete all.rank;
  delete all.consensus;
  return { ...all, ...(all.restarts && { restarts: 'auto' }) };
}

/** `options` over those of their preset. */
export const withPreset = <O extends { preset?: Preset }>(
  options: O,
  scopes: Scope[],
  hasStart = false,
): O => withDefaults(options, presetOptions(options.preset, scopes, hasStart));
