import { findBatchEffects } from '../../../analysis/batch-effects.js';
import { describeFactors } from '../../../analysis/explain.js';
import { checkIntervals } from '../../../analysis/intervals.js';
import { bestMatches, nameByMatches } from '../../../analysis/reference.js';
import { withPrepared, type Prepared } from '../../../estimator/prepare/prepared.js';
import { numbered } from '../../../io/write/csv.js';
import { pair } from '../../../matrix/sides.js';
import { optionsIn } from '../../../options/select.js';
import { batchLabels } from '../shared/annotations.js';
import { startBackend } from '../shared/backend.js';
import { onDataFeatures, readFactor, readWeights } from '../shared/companions.js';
import { withDataset, type Dataset } from '../shared/dataset.js';
import { withInput } from '../shared/disk-input.js';
import { interruptible } from '../shared/interrupt.js';
import { intervalsFor } from '../shared/intervals.js';
import { filterOf } from '../shared/analysis-flags.js';
import { say } from '../shared/messages.js';
import type { OutputFolder } from '../shared/output-folder.js';
import { announce } from '../shared/results.js';
import { solve } from '../shared/solve.js';
import { checkpointIn } from '../shared/checkpoint.js';
import type { FitFlags } from './flags.js';
import { imageLayout, mapLayout } from './image-flags.js';
import { chooseMethod } from './method.js';
import { rankFor } from './rank.js';
import { readStart } from './start.js';
import { writeFit, type Destination } from './write.js';

export function runFit(file: string, flags: FitFlags, folder: OutputFolder, version: string) {
  return withInput(file, flags, undefined, async (input) => {
    const layouts = { image: imageLayout(flags, input), map: mapLayout(flags, input) };
    await withDataset(input, await readWeights(input, flags), filterOf(flags), (data) =>
      fitDataset(data, flags, { folder, version, ...layouts }),
    );
  });
}

async function fitDataset(data: Dataset, flags: FitFlags, destination: Destination) {
  const { input, V, warn } = data;
  const { prune, pure, scale = 'none' } = flags;
  const batch = batchLabels(input, flags.batch, data.kept[1]);
  if (flags.intervals) checkIntervals(data, flags, scale !== 'none' || batch);
  const catalogue = await readFactor(flags.reference, flags);
  const reference = catalogue && onDataFeatures(catalogue, data);
  const { rank: asked, findsRank } = await rankFor(data, flags, batch);
  const start = await readStart(data, flags, asked);
  const { rank, init, fixed } = start;
  if (!findsRank) data.names.component = start.componentNames;
  const checkpoint = checkpointIn(flags.out);
  const {
    options,
    fit,
    W: allFixed,
  } = chooseMethod(data, { ...start, findsRank }, flags, checkpoint);
  const { name, device } = await startBackend(flags, { V, rank });

  async function fitPrepared(prepared: Prepared, signal: AbortSignal) {
    say(
      `${findsRank ? 'Finding the components' : `Fitting rank ${rank}`} with the ${options.solver} solver on ${name} (${device}).`,
    );
    const solved = await solve(
      { ...prepared, warn },
      { ...options, prune, pure, signal },
      (...given) => fit(prepared, ...given),
    );
    const solution = {
      ...solved,
      ...pair((side) => prepared.toOwnUnits(side, solved[side], init?.[side], fixed[side])),
    };
    const { W, seed, restartCosts, deadComponents } = solution;
    const matches = reference && bestMatches(W, reference, catalogue.columnNames);
    const settled = [...fixed.W, ...deadComponents];
    const names = findsRank ? numbered('component', W.shape[1]) : start.componentNames;
    const componentNames = matches
      ? nameByMatches(names, matches, settled, flags.minCosine)
      : names;
    data.names.component = componentNames;
    const described = describeFactors(solution, { top: flags.top, featureNames: data.labels[0] });
    const { preparation } = prepared;
    const intervals = await intervalsFor(data, solution, flags, signal);
    const results = { ...solution, ...described, matches, intervals, componentNames, preparation };
    const { columnAnnotations = {} } = input;
    findBatchEffects(results.shares, columnAnnotations, data.kept[1], flags.batch).forEach(warn);

    const files = await writeFit(data, results, { options, fixed: fixed.W }, flags, destination);
    if (results.stopReason !== 'aborted') await checkpoint.remove();
    announce(data, results, {
      json: flags.json,
      solver: options.solver,
      ...optionsIn('prepare', flags),
      seed,
      restartCosts,
      deadComponents: deadComponents.map((r) => componentNames[r]),
      matches,
      stability: results.stability,
      files,
    });
  }

  if (batch) say('Learning the factors of the batches.');
  const how = { ...options, prune, pure, scale, batch, W: allFixed, warn };
  await withPrepared(data, how, (prepared) =>
    interruptible((signal) => fitPrepared(prepared, signal)),
  );
}
