import {
  dropsAny,
  renumber,
  withFilter,
  type AnyData,
  type Kept,
} from '../../../analysis/filter.js';
import { plural } from '../../../io/messages.js';
import type { AnyMatrix } from '../../../matrix/types.js';
import type { Filter } from '../../../options/table.js';
import type { Diagnostic, Warn } from '../../../util/warn.js';
import { UsageError } from './errors.js';
import type { Input } from './input.js';
import { say, warn } from './messages.js';
import { inCommandTerms, type Names } from './terms.js';

/** What a command works on: the input, after any filter. */
export interface Dataset extends AnyData {
  input: Input<AnyMatrix>;
  kept: Kept;
  /** What the results call its rows and its columns. Made-up names keep the file's numbers. */
  labels: [features: string[], samples: string[]];
  /** For warnings about the file's lines. Components are added once they are known. */
  names: Names;
  /** Prints and keeps a warning whose features and samples are those that were kept. */
  warn: Warn;
  diagnostics: Omit<Diagnostic, 'parts'>[];
}

export function withDataset(
  input: Dataset['input'],
  weights: Dataset['weights'],
  filter: Filter,
  use: (data: Dataset) => Promise<void>,
): Promise<void> {
  if (input.sound && dropsAny(filter)) {
    throw new UsageError(
      'The parts of a sound need all of its spectrogram, so it cannot be filtered.',
    );
  }
  const names: Names = { feature: input.rowNames, sample: input.columnNames };
  const diagnostics: Dataset['diagnostics'] = [];
  const record: Warn = (diagnostic) => {
    const { code, details } = diagnostic;
    const message = inCommandTerms(diagnostic, names);
    diagnostics.push({ code, message, details });
    warn(message);
  };
  return withFilter({ V: input.matrix, weights }, filter, record, (data) => {
    const [features, samples] = data.kept;
    if (data.V !== input.matrix) {
      say(
        `The filters keep ${plural(features.length, 'feature')} and ${plural(samples.length, 'sample')}.`,
      );
    }
    return use({
      ...data,
      input,
      labels: [
        features.map((k) => input.rowNames?.[k] ?? `feature_${k + 1}`),
        samples.map((k) => input.columnNames?.[k] ?? `sample_${k + 1}`),
      ],
      names,
      warn: (diagnostic) => record(renumber(diagnostic, data.kept)),
      diagnostics,
    });
  });
}
