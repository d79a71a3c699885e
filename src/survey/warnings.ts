import { diagnose, type Diagnostic } from '../util/warn.js';
import type { SurveySettings } from './options.js';
import type { Outcomes } from './summarize.js';

/** What the user should know about the fits of one rank, said once and not for each fit. */
export function rankWarnings(
  rank: number,
  { restart, fold }: Outcomes,
  { maxIterations, tolerance }: SurveySettings,
): Diagnostic[] {
  const warnings = restart.flatMap((outcome) => outcome.warnings);
  const dead = restart.filter((outcome) => outcome.hasDead).length;
  if (dead > 0) {
    warnings.push(
      diagnose(
        'survey-dead-components',
        { rank, restarts: dead },
        `At rank ${rank}, components died in ${dead} of ${restart.length} restarts; ` +
          'they count as unstable.',
      ),
    );
  }
  const fits = [...restart, ...fold];
  const unfinished = fits.filter((outcome) => !outcome.converged).length;
  if (unfinished > 0 && tolerance > 0) {
    warnings.push(
      diagnose(
        'survey-not-converged',
        { rank, fits: unfinished, maxIterations },
        `At rank ${rank}, ${unfinished} of ${fits.length} fits had not converged after ` +
          `${maxIterations} iterations, so the rank may look worse than it is. Allow more iterations.`,
      ),
    );
  }
  return warnings;
}
