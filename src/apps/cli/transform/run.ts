import { describeFactors } from '../../../analysis/explain.js';
import { checkIntervals } from '../../../analysis/intervals.js';
import { encoding } from '../../../estimator/encode.js';
import { alignSamples, findCodes } from '../../../estimator/find-codes.js';
import { resolveOptions } from '../../../estimator/options.js';
import { withPreparedLike } from '../../../estimator/prepare/prepared-like.js';
import type { Prepared } from '../../../estimator/prepare/prepared.js';
import { plural } from '../../../io/messages.js';
import { numbered } from '../../../io/write/csv.js';
import { selectLines } from '../../../matrix/storage.js';
import type { SavedModel } from '../../../model/format.js';
import { mapPreparation } from '../../../model/preparation.js';
import { readSavedModel } from '../../../node/saved-model-file.js';
import { optionsIn } from '../../../options/select.js';
import { batchLabels } from '../shared/annotations.js';
import { startBackend } from '../shared/backend.js';
import { linesOf, readWeights } from '../shared/companions.js';
import { withDataset, type Dataset } from '../shared/dataset.js';
import { withInput } from '../shared/disk-input.js';
import { interruptible } from '../shared/interrupt.js';
import { intervalsFor } from '../shared/intervals.js';
import { say } from '../shared/messages.js';
import type { OutputFolder } from '../shared/output-folder.js';
import { lateProgress } from '../shared/progress.js';
import { announce, writeShared } from '../shared/results.js';
import { solve } from '../shared/solve.js';
import { solverOptions } from '../shared/solver-flags.js';
import { WORDING } from '../shared/terms.js';
import type { TransformFlags } from './flags.js';

export async function runTransform(file: string, flags: TransformFlags, folder: OutputFolder) {
  const model = await readSavedModel(flags.model);
  const [features, rank] = model.dictionary.shape;
  say(`Read ${flags.model}: ${plural(rank, 'component')} of ${plural(features, 'feature')}`);
  const { minTotal = model.options.filter?.minTotal } = flags;
  await withInput(file, flags, model, async (input) =>
    withDataset(input, await readWeights(input, flags), { minTotal }, (data) =>
      transformDataset(data, model, flags, folder),
    ),
  );
}

async function transformDataset(
  data: Dataset,
  model: SavedModel,
  flags: TransformFlags,
  folder: OutputFolder,
) {
  const { dictionary, featureNames } = model;
  const { input } = data;
  const [, rank] = dictionary.shape;
  const { filter } = model.options;
  const { prune = model.options.prune, absent, byPosition } = flags;
  const componentNames = model.componentNames ?? numbered('component', rank);
  data.names.component = componentNames;
  const { samples, W, rows, matched, note } = alignSamples(
    data,
    { ...linesOf(input, 0), ...(byPosition && { names: undefined }) },
    {
      source: 'the model',
      matrix: dictionary,
      featureNames: byPosition ? undefined : featureNames,
    },
    { absent, warn: data.warn, wording: WORDING },
  );
  if (note) say(note);

  const { batchColumn } = model.preparation ?? {};
  const hasColumn =
    batchColumn !== undefined && Object.hasOwn(input.columnAnnotations ?? {}, batchColumn);
  const batch = batchLabels(
    input,
    flags.batch ?? (hasColumn ? batchColumn : undefined),
    data.kept[1],
  );
  // The model has the options that its preset stood for.
  const saved = { ...optionsIn('estimator', model.options), preset: undefined };
  const settings = resolveOptions({ ...saved, rank, prune, missing: input.fitOptions.missing });
  const given = solverOptions(flags, 'transform');
  if (flags.intervals) checkIntervals(data, settings, model.preparation ?? batch);
  const { name, device } = await startBackend(flags, { V: samples.V, rank });

  async function encode(prepared: Prepared, signal: AbortSignal) {
    say(`Finding codes on ${name} (${device}).`);
    const scaled = prepared.toPrepared('W', W);
    const options = { rank, prune, filter, ...encoding(scaled, settings), ...given, signal };
    const solved = await solve({ ...prepared, warn: data.warn }, options, (options, warn) =>
      findCodes(prepared, scaled, { ...settings, onFallback: warn }, warn, {
        ...options,
        onPruning: lateProgress('pruning'),
      }),
    );
    const solution = { ...solved, W, H: prepared.toOwnUnits('H', solved.H) };
    const described = describeFactors(solution, { top: flags.top, featureNames }, dictionary);
    // Features that were read as 0 are not the file's.
    const preparation = mapPreparation(prepared.preparation, (it) =>
      selectLines(it, 0, data.kept[0]),
    );
    const intervals = await intervalsFor({ ...prepared, warn: data.warn }, solution, flags, signal);
    const results = { ...solution, ...described, intervals, componentNames, preparation };
    const files = await writeShared(folder, data, results, flags);
    announce(data, results, { json: flags.json, matchedFeatures: matched, files });
  }

  const how = { ...settings, ...given, batch, warn: data.warn };
  await withPreparedLike(samples, { ...model, W, rows }, how, (prepared) =>
    interruptible((signal) => encode(prepared, signal)),
  );
}
