import { listNames } from '../../../features/shared.js';
import { phrase, type Diagnostic, type Terms } from '../../../util/warn.js';
import type { Dataset } from '../data/types.js';
import { rowName, sampleName } from './parts/tile.js';

/** Warnings in the page's terms: the library counts from 0, and knows no names. */
export function wordWarnings(diagnostics: Diagnostic[], dataset: Dataset): string {
  const terms: Terms = {
    lines(kind, list) {
      if (kind === 'component') return list.map((r) => `part ${r + 1}`).join(', ');
      const name = (k: number) =>
        kind === 'sample' ? sampleName(dataset, k) : rowName(dataset.rowNames, k);
      return listNames(list.map(name));
    },
  };
  return diagnostics.map((it) => phrase(it, terms)).join(' ');
}
