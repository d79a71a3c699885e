import { topComponents } from '../../../analysis/top-components.js';
import type { DenseMatrix } from '../../../matrix/types.js';
import { card, section } from '../blocks.js';
import { longName } from '../component-card.js';
import { formatNumber } from '../format.js';
import { embedJson, html, toBase64, type Html } from '../html.js';
import { packWeight, type SearchSpec } from '../specs.js';
import type { Component } from './components.js';

/** These keep the page small, at any rank. */
const MOST = { features: 100_000, components: 5 };

/** A box that finds features by name, and tells in which components they weigh most. */
export function searchSection(W: DenseMatrix, names: readonly string[], parts: Component[]): Html {
  const count = Math.min(parts.length, MOST.components);
  const among = parts.map(({ index }) => index);
  const { places, weights } = topComponents(W, among, count);
  let rows = [...names.keys()];
  if (rows.length > MOST.features) {
    const best = Float32Array.from(rows, (row) => weights[row * count]);
    const least = best.slice().sort()[rows.length - MOST.features - 1];
    rows = rows.filter((row) => best[row] > least);
  }
  const entries = new DataView(new ArrayBuffer(4 * count * rows.length));
  for (let k = 0, at = 0; k < rows.length; k++) {
    for (let from = rows[k] * count, end = from + count; from < end; from++, at += 4) {
      entries.setUint16(at, places[from]);
      entries.setUint16(at + 2, packWeight(weights[from]));
    }
  }
  const spec: SearchSpec = {
    features: rows.map((row) => names[row]),
    components: parts.map((it) => ({ name: longName(it), color: it.color })),
    count,
    entries: toBase64(new Uint8Array(entries.buffer)),
  };
  return section(
    'Find a feature',
    [
      'The components in which a feature weighs most, and its share of each.',
      rows.length < names.length &&
        ` The ${formatNumber(rows.length)} heaviest features can be found; W.csv has all.`,
    ],
    card(
      '',
      html`<div class="search">
        <input type="search" aria-label="Feature name" placeholder="A name, or part of one" />
        <div aria-live="polite"></div>
        ${embedJson(spec)}
      </div>`,
    ),
  );
}
