import { withDefaults } from '../util/option-checks.js';
import { optionsIn } from './select.js';
import type { Options, Preset, Scope } from './table.js';

/** docs/true-parts.md has the measurements behind each. */
const PRESETS: Record<Preset, Partial<Options>> = {
  cells: { scale: 'spread', restarts: 'auto' },
  topics: { scale: 'tfidf', restarts: 6, tolerance: 1e-5 },
  spectra: { pure: true, loss: 'frobenius' },
  signatures: { loss: 'negative-binomial', logH: 2, consensus: true, prune: 'cohort' },
};

/** What a preset stands for, among the options that `scopes` take. */
export function presetOptions(preset: Preset | undefined, scopes: Scope[]): Partial<Options> {
  return Object.assign({}, ...scopes.map((it) => preset && optionsIn(it, PRESETS[preset])));
}

/** `options` over those of their preset. A given start cannot be repeated from other seeds. */
export function withPreset<O extends { preset?: Preset }>(
  options: O,
  scopes: Scope[],
  hasStart = false,
): O {
  const preset = presetOptions(options.preset, scopes);
  return withDefaults(
    options,
    hasStart && preset.restarts ? { ...preset, restarts: 'auto' } : preset,
  );
}
