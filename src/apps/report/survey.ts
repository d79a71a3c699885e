import { plural } from '../../io/messages.js';
import { lossOf } from '../../objective/losses/index.js';
import type { SurveySettings } from '../../survey/options.js';
import type { Survey } from '../../survey/types.js';
import { card, facts, notice, section } from './blocks.js';
import { describePenalties, formatNumber } from './format.js';
import { html, type Html } from './html.js';
import { renderPage } from './page.js';
import { componentsSection } from './survey-components.js';
import { mapsSection } from './survey-maps.js';
import { scoresSection } from './survey-scores.js';

export interface SurveyReport {
  title: string;
  /** What was read from the file. */
  description: string;
  survey: Survey;
  settings: SurveySettings;
  features: string[];
  samples: string[];
}

export function surveyReport(report: SurveyReport): string {
  const { title, survey, settings, features, samples } = report;
  const { ranks, recommended, reason, aborted, warnings } = survey;
  const size = `${plural(features.length, 'feature')} × ${plural(samples.length, 'sample')}`;
  const effort = `${settings.restarts} restarts and ${settings.folds} held-out fits`;
  return renderPage({
    title,
    kind: 'Rank survey',
    summary: `${size}, with ${effort} at each of ${plural(ranks.length, 'rank')}.`,
    body: [
      html`<div class="card" style="border-left:4px solid #3b6fb6">
        <h2 style="margin-top:0">Recommended rank: ${recommended.rank}</h2>
        ${reason}
      </div>`,
      aborted &&
        notice(`The survey was stopped after ${ranks.length} of ${settings.ranks.length} ranks.`),
      warnings.map(notice),
      scoresSection(survey, settings.loss),
      mapsSection(survey, samples),
      componentsSection(recommended, features, samples),
      methodSection(report),
    ],
  });
}

function methodSection({ description, survey, settings }: SurveyReport): Html {
  const { solver, tolerance, maxIterations, restarts, folds, seed, scale, pure } = settings;
  const { rank, bestSeed } = survey.recommended;
  const { cost, entry } = lossOf(settings.loss).words;
  const penalties = describePenalties(settings);
  const share = `${formatNumber(100 * survey.heldOutShare, 2)}%`;
  const batches = survey.batchFactors?.batches.length;
  const steps = [
    batches && `${plural(batches, 'batch', 'batches')} corrected, at the highest rank`,
    survey.dispersion !== undefined && `a dispersion of ${survey.dispersion}`,
    scale !== 'none' && `features scaled by ${scale}`,
    pure && "each restart's components moved to the purest samples",
  ];
  const items = facts([
    ['Data', [description, ...steps].filter(Boolean).join('; ')],
    [
      'Fits',
      `NMF under ${cost}; ${solver} solver, tolerance ${tolerance}, at most ` +
        `${plural(maxIterations, 'iteration')}${penalties && `, with the penalties ${penalties}`}.`,
    ],
    ['Restarts', `${restarts} random starts, with seeds ${seed} to ${seed + restarts - 1}.`],
    [
      'Held-out entries',
      `${folds} disjoint folds, each ${share} of the entries, zeros included. The score is the ` +
        `${entry} per entry, with the worst entries, samples and features capped, ` +
        'averaged without the highest and lowest fifth of the folds.',
    ],
    ['Stability', 'Silhouette by cosine distance, after one-to-one matching across restarts.'],
    ['Consensus', 'Average-linkage clustering of the share of restarts that part two samples.'],
    [
      'Best restart',
      html`<code>tfjs-nmf fit</code> ${batches ? 'comes close to' : 'repeats'} it with
        <code>--rank ${rank} --seed ${bestSeed}</code> and the same input and solver flags.`,
    ],
  ]);
  return section('Method', '', card('', items));
}
