import { dropsFeatures } from '../../../analysis/filter.js';
import { selectAnnotations } from '../../../io/select.js';
import { matrixCsvPieces, tableCsv } from '../../../io/write/csv.js';
import { isOnDisk, storageOf } from '../../../matrix/storage.js';
import { encodeModel } from '../../../model/format.js';
import { nameOf } from '../../../node/paths.js';
import { exampleSamples } from '../../report/fit/examples.js';
import { renderFitReport } from '../../report/fit/render.js';
import type { FitReport } from '../../report/fit/types.js';
import type { Dataset } from '../shared/dataset.js';
import type { OutputFolder } from '../shared/output-folder.js';
import { writeShared, type Results } from '../shared/results.js';
import { fitDetails } from './details.js';
import type { FitFlags } from './flags.js';
import type { FitMethod } from './method.js';
import { componentRows, modelOf } from './outputs.js';

export interface Destination extends Pick<FitReport, 'image' | 'map'> {
  folder: OutputFolder;
  version: string;
}

/** Writes the tables, the model and the report, and gives their paths. */
export async function writeFit(
  data: Dataset,
  results: Results,
  { options, fixed }: { options: FitMethod['options']; fixed: number[] },
  flags: FitFlags,
  { folder, version, image, map }: Destination,
) {
  const { input, V, labels, kept } = data;
  const [features, samples] = labels;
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
      sampleAnnotations: annotations && selectAnnotations(annotations, kept[1]),
      fixedComponents: fixed,
      image,
      map: map && { ...map, pixels: kept[1] },
      hasBands: !!map || flags.preset === 'spectra',
      recipe: input.recipe,
      warnings: data.diagnostics.map(({ message }) => message),
      details: fitDetails(data, flags, options, results, version),
    });
  const table = { matrix: results.W, rowNames: features, columnNames: results.componentNames };
  const writeRest = async () => ({
    ...(await writeShared(folder, data, results, flags)),
    components: await folder.write(
      'components.csv',
      tableCsv(componentRows(results, fixed), flags),
    ),
    model: await folder.write('model.nmf', encodeModel(modelOf(data, results, options, flags))),
    report: await folder.write('report.html', report()),
  });
  // One file is formatted while another waits for the disk.
  const writes = [folder.write('W.csv', matrixCsvPieces(table, flags)), writeRest()] as const;
  await Promise.allSettled(writes);
  return { W: await writes[0], ...(await writes[1]) };
}
