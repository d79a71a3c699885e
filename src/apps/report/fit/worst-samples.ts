import { card, table } from '../blocks.js';
import { formatNumber } from '../format.js';
import type { Content } from '../html.js';
import { sampleName, type FitReport } from './types.js';

const COUNT = 8;

/** The samples whose reconstructions are least like them. */
export function worstSamples(fit: FitReport): Content {
  if (!fit.quality) return false;
  const { cosine, total } = fit.quality;
  const worst: number[] = [];
  for (let sample = 0; sample < cosine.length; sample++) {
    if (!(cosine[sample] < (cosine[worst[COUNT - 1]] ?? Infinity))) continue;
    let place = worst.length;
    while (place > 0 && cosine[worst[place - 1]] > cosine[sample]) place--;
    worst.splice(place, 0, sample);
    worst.length = Math.min(worst.length, COUNT);
  }
  const rows = worst.map((t) => [sampleName(fit, t), cosine[t].toFixed(3), formatNumber(total[t])]);
  const headings = ['Sample', 'Cosine with its reconstruction', 'Total'];
  return rows.length > 0 && card('Samples fitted least well', table(headings, rows));
}
