import { describeFactors } from '../../../analysis/explain.js';
import { dropsFeatures } from '../../../analysis/filter.js';
import { bestMatches, nameByMatches } from '../../../analysis/reference.js';
import { selectAnnotations } from '../../../io/select.js';
import { matrixCsvPieces, tableCsv } from '../../../io/write/csv.js';
import { isOnDisk, storageOf } from '../../../matrix/storage.js';
import { encodeModel } from '../../../model/format.js';
import { nameOf } from '../../../node/paths.js';
import { exampleSamples } from '../../report/fit/examples.js';
import { renderFitReport } from '../../report/fit/render.js';
import type { ImageLayout } from '../../report/fit/types.js';
import { startBackend } from '../shared/backend.js';
import { onDataFeatures, readWeights } from '../shared/companions.js';
import { withDataset, type Dataset } from '../shared/dataset.js';
import { withInput } from '../shared/disk-input.js';
import { interruptible } from '../shared/interrupt.js';
import { filterOf } from '../shared/analysis-flags.js';
import { say } from '../shared/messages.js';
import type { OutputFolder } from '../shared/output-folder.js';
import { announce, writeShared } from '../shared/results.js';
import { solve } from '../shared/solve.js';
import { checkpointIn } from '../shared/checkpoint.js';
import { fitDetails } from './details.js';
import type { FitFlags } from './flags.js';
import { imageLayout } from './image-flags.js';
import { componentRows, modelOf } from './outputs.js';
import { chooseMethod } from './method.js';
import { readFactor, readStart } from './start.js';

export function runFit(file: string, flags: FitFlags, folder: OutputFolder, version: string) {
  return withInput(file, flags, undefined, async (input) => {
    const image = imageLayout(flags, input);
    await withDataset(input, await readWeights(input, flags), filterOf(flags), (data) =>
      fitDataset(data, flags, { folder, version, image }),
    );
  });
}

async function fitDataset(
  data: Dataset,
  flags: FitFlags,
  { folder, version, image }: { folder: OutputFolder; version: string; image?: ImageLayout },
) {
  const { input, V } = data;
  const start = await readStart(data, flags);
  data.names.component = start.componentNames;
  const catalogue = await readFactor(flags.reference, flags);
  const reference = catalogue && onDataFeatures(catalogue, data);
  const checkpoint = checkpointIn(flags.out);
  const { options, fit } = chooseMethod(data, start, flags, checkpoint);

  const { name, device } = await startBackend(flags, { V, rank: start.rank });
  await interruptible(async (signal) => {
    say(`Fitting rank ${options.rank} with the ${options.solver} solver on ${name} (${device}).`);
    const solution = await solve(data, { ...options, prune: flags.prune, signal }, fit);
    const { W, seed, restartCosts, deadComponents } = solution;
    const [features, samples] = data.labels;
    const matches = reference && bestMatches(W, reference, catalogue.columnNames);
    const settled = [...start.fixed.W, ...deadComponents];
    const componentNames = matches
      ? nameByMatches(start.componentNames, matches, settled, flags.minCosine)
      : start.componentNames;
    const described = describeFactors(solution, { top: flags.top, featureNames: features });
    const results = { ...solution, ...described, matches, componentNames };

    const pictures = isOnDisk(V)
      ? { examples: image && (await storageOf(V).readColumns(exampleSamples(samples.length))) }
      : { V };
    const annotations = input.columnAnnotations;
    const report = () =>
      renderFitReport({
        ...results,
        title: nameOf(input.path),
        ...pictures,
        loss: options.loss,
        featureNames: input.rowNames || dropsFeatures(flags) ? features : undefined,
        sampleNames: samples,
        sampleAnnotations: annotations && selectAnnotations(annotations, data.kept[1]),
        fixedComponents: start.fixed.W,
        image,
        recipe: input.recipe,
        warnings: data.diagnostics.map(({ message }) => message),
        details: fitDetails(data, flags, options, solution, version),
      });
    const table = { matrix: W, rowNames: features, columnNames: componentNames };
    const writeRest = async () => ({
      ...(await writeShared(folder, data, results, flags)),
      components: await folder.write(
        'components.csv',
        tableCsv(componentRows(results, start.fixed.W), flags),
      ),
      model: await folder.write('model.nmf', encodeModel(modelOf(data, results, options, flags))),
      report: await folder.write('report.html', report()),
    });
    // One file is formatted while another waits for the disk.
    const writes = [folder.write('W.csv', matrixCsvPieces(table, flags)), writeRest()] as const;
    await Promise.allSettled(writes);
    const files = { W: await writes[0], ...(await writes[1]) };
    if (results.stopReason !== 'aborted') await checkpoint.remove();
    announce(data, results, {
      json: flags.json,
      solver: options.solver,
      seed,
      restartCosts,
      deadComponents: deadComponents.map((r) => componentNames[r]),
      matches,
      files,
    });
  });
}
