import { card, facts, section } from '../blocks.js';
import { renderPage } from '../page.js';
import { profileCards, profileOf } from '../profiles.js';
import { codesSection } from './codes.js';
import { describeComponents, unusedFold } from './components.js';
import { intervalsSection } from './intervals.js';
import { headline, qualitySection } from './overview.js';
import { layoutOf, mapsSection, picturesSection, reconstructionsSection } from './pictures.js';
import { searchSection } from './search.js';
import { sharesSection } from './shares.js';
import { topFeaturesSection } from './top-features.js';
import type { FitReport } from './types.js';

const ORDER = ' The largest come first; beside each name is its share of the fit.';

export function renderFitReport(fit: FitReport): string {
  const { title, W, featureNames, details } = fit;
  const { used, unused } = describeComponents(fit);
  const image = layoutOf(fit);
  const profile = image ? undefined : profileOf(W.shape[0], featureNames, fit.hasBands);
  const isSound = profile?.kind === 'sound';
  // A spectrum says more than a list of its peaks.
  const listsFeatures = !image && (!profile || profile.kind === 'bars');
  const withFeatures = !!featureNames && !image && !profile;
  return renderPage({
    title,
    kind: 'Non-negative matrix factorization',
    summary:
      'V ≈ WH: each sample is a sum of components (W) in non-negative amounts, its code (H).',
    body: [
      headline(fit, used.length),
      used.length > 0 && [
        image && picturesSection(fit, used, image),
        profile && section('Components', profile.note + ORDER, profileCards(W, used, profile)),
        fit.map && mapsSection(fit, used, fit.map),
        listsFeatures && topFeaturesSection(used),
      ],
      unusedFold(unused, profile?.kind === 'signature' ? 'signature' : 'component'),
      used.length > 0 && [
        image && reconstructionsSection(fit, image),
        featureNames && !image && !isSound && searchSection(W, featureNames, used),
        sharesSection(fit, used, isSound),
        fit.intervals && intervalsSection(fit, fit.intervals, [...used, ...unused]),
        codesSection(fit, used, { withFeatures, inOrder: isSound }),
      ],
      qualitySection(fit, used),
      section('Details', '', card('', facts(details))),
    ],
  });
}
