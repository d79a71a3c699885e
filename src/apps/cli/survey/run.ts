import { plural } from '../../../io/messages.js';
import { transposeDense } from '../../../matrix/dense.js';
import { nameOf } from '../../../node/paths.js';
import { surveyRanks } from '../../../node/survey/survey-ranks.js';
import { lacksDispersion, objectiveOf } from '../../../objective/objective.js';
import { optionsIn } from '../../../options/select.js';
import { surveyReport } from '../../report/survey.js';
import { SURVEY_DEFAULTS } from '../../../survey/options.js';
import type { Survey, SurveyProgress } from '../../../survey/types.js';
import { numbered } from '../../../io/write/csv.js';
import type { Diagnostic } from '../../../util/warn.js';
import { annotated, batchLabels } from '../shared/annotations.js';
import { startBackend } from '../shared/backend.js';
import { onDataFeatures, readFactor } from '../shared/companions.js';
import { UsageError } from '../shared/errors.js';
import { pick } from '../shared/flag-values.js';
import { readInput } from '../shared/input.js';
import { interruptible } from '../shared/interrupt.js';
import { printJson, say, warn } from '../shared/messages.js';
import { openOutputFolder } from '../shared/output-folder.js';
import { BATCH_FILE } from '../shared/prepare-flags.js';
import { duration, startProgress } from '../shared/progress.js';
import { solverOptions } from '../shared/solver-flags.js';
import { inCommandTerms } from '../shared/terms.js';
import { surveyFileNames, surveyTables } from './files.js';
import { QUEUE_VARIABLE, queueAddress } from '../shared/queue-flag.js';
import { surveyJson, surveyText } from './summary.js';
import type { SurveyFlags } from './flags.js';

export async function runSurvey(file: string, flags: SurveyFlags): Promise<void> {
  const server = checkPlace(file, flags);
  const inputs = [
    file,
    flags.rowNamesFile,
    flags.columnNamesFile,
    flags.annotations,
    flags.reference,
  ];
  const folder = await openOutputFolder(flags, surveyFileNames(flags.ranks), inputs);
  const input = await annotated(await readInput(file, flags), flags);
  const batch = batchLabels(input, flags.batch);
  // Batch factors and a dispersion are learned here, wherever the survey's fits run.
  if (batch || lacksDispersion(objectiveOf(flags))) await startBackend({ backend: 'cpu' });
  const settings = {
    ...SURVEY_DEFAULTS,
    ...solverOptions(flags, 'survey'),
    ...optionsIn('prepare', flags),
    ...pick(flags, ['ranks', 'restarts', 'folds']),
    ...input.fitOptions,
  };
  const [rows, columns] = input.matrix.shape;
  const names = {
    features: input.rowNames ?? numbered('feature', rows),
    samples: input.columnNames ?? numbered('sample', columns),
  };
  const word = (it: Diagnostic) =>
    inCommandTerms(it, { feature: names.features, sample: names.samples });

  const catalogue = await readFactor(flags.reference, flags);
  const reference = catalogue && {
    components: transposeDense(onDataFeatures(catalogue, { input, warn: (it) => warn(word(it)) })),
    componentNames: catalogue.columnNames,
  };

  const { ranks, restarts, folds } = settings;
  const plan = `${plural(ranks.length, 'rank')} with ${restarts} restarts and ${folds} folds each`;
  say(`Surveying ${plan}${server ? `, through ${server}` : ''}.`);
  await interruptible(async (signal) => {
    const started = performance.now();
    const line = startProgress();
    let progress: SurveyProgress = { done: 0, total: 0, reused: 0 };
    let survey: Survey;
    try {
      survey = await surveyRanks(input.matrix, {
        ...settings,
        ...pick(flags, ['workers', 'threads']),
        batch,
        reference,
        queue: flags.queue || undefined,
        signal,
        onDiagnostic: (it) => warn(word(it)),
        onProgress(next) {
          progress = next;
          line.update(next.done, next.total, `${next.done} of ${next.total} fits`);
        },
      });
    } catch (error) {
      if (!signal.aborted || error !== signal.reason) throw error;
      return say('No rank was finished, so nothing was written.');
    } finally {
      line.finish();
    }
    survey.warnings = survey.diagnostics.map(word);
    const seconds = (performance.now() - started) / 1000;
    const reused = progress.reused > 0 ? `, ${progress.reused} of them reused from the queue` : '';
    say(`${plural(progress.done, 'fit')} in ${duration(seconds)}${reused}.`);
    if (survey.aborted) warn(`Only ${survey.ranks.length} of ${ranks.length} ranks were finished.`);

    const files: string[] = [];
    for (const [name, contents] of surveyTables(survey, names, flags)) {
      files.push(await folder.write(name, contents));
    }
    if (!survey.batchFactors) await folder.writeAny(BATCH_FILE);
    const stated = { ...settings, ...pick(flags, ['batch']) };
    const summary = {
      input: file,
      shape: [rows, columns],
      settings: stated,
      ...surveyJson(survey, names),
    };
    files.push(await folder.write('survey.json', `${JSON.stringify(summary, null, 2)}\n`));
    const { description } = input;
    const page = surveyReport({ title: nameOf(file), description, survey, settings, ...names });
    const report = await folder.write('survey.html', page);
    if (flags.json) {
      const { done: fits, reused } = progress;
      printJson({ ...summary, fits, reused, seconds, files: [...files, report] });
    } else {
      process.stdout.write(surveyText(survey, names, settings.loss));
    }
    say(`Wrote ${report}, with ${plural(files.length, 'more file')} beside it.`);
  }, 'Stopping to save the ranks that are finished. Press Ctrl-C again to quit without them.');
}

/** Checks the flags that say where the fits run, and gives the queue's server if there is one. */
function checkPlace(file: string, { queue, workers, threads }: SurveyFlags): string | undefined {
  // The reader's message would quote it, password and all.
  if (/^rediss?:/i.test(file)) throw new UsageError('Give the Redis URL after --queue.');
  if (!queue) return undefined;
  if (workers !== undefined || threads !== undefined) {
    throw new UsageError(
      `With --queue or ${QUEUE_VARIABLE}, give --workers and --threads to each worker instead.`,
    );
  }
  return queueAddress(queue).label;
}
