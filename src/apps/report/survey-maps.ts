import { plural } from '../../io/messages.js';
import type { RankSummary, Survey } from '../../survey/types.js';
import { card, grid, section } from './blocks.js';
import { colorOf, formatScore } from './format.js';
import { html, type Html } from './html.js';

// The maps are SVG: they stay square and sharp in a figure, and carry a strip of cluster colours.

const SIDE = 400;
const STRIP = 10;
const GAP = 4;
const INK = '#173a7a';
const PAPER = '#f1f5fa';
const SHADES = 20;
/** With more samples than this, their names are left to the tooltips. */
const NAMED = 50;
const NAME_LENGTH = 60;

export function mapsSection({ ranks, recommended }: Survey, names: string[]): Html | false {
  const shown = ranks.filter(({ rank }) => rank > 1);
  const count = recommended.consensus.samples.length;
  const subset =
    count < names.length &&
    ` The maps and their correlations use ${count} of the ${plural(names.length, 'sample')}` +
      (count < recommended.clusters.filter((cluster) => cluster >= 0).length
        ? ', chosen at random and the same at every rank.'
        : '; the rest are empty.');
  const note = html`Each cell is the share of restarts that put two samples in one cluster, from
    none
    <span
      style="display:inline-block;width:70px;height:10px;background:linear-gradient(to right,${PAPER},${INK})"
    ></span>
    all. Crisp blocks mean that the restarts agree. The coloured strips give each sample's usual
    cluster, which is the component that explains most of it.${subset}`;
  const cards = shown.map((summary) => {
    const verdict = summary === recommended ? ' (recommended)' : '';
    const score = `cophenetic ${formatScore(summary.cophenetic, 3)}`;
    return card(`Rank ${summary.rank}${verdict} · ${score}`, drawMap(summary, names));
  });
  const width = count <= NAMED || shown.length === 4 ? 420 : 320;
  return shown.length > 0 && section('Consensus maps', note, grid(cards, width));
}

function drawMap({ rank, consensus, clusters, agreement }: RankSummary, names: string[]): Html {
  const { samples, matrix } = consensus;
  const size = SIDE / samples.length;
  const strips = samples.map((t, k) => {
    const agreed = `${Math.round(100 * agreement[t])}% of restarts`;
    return html`<g fill="${clusters[t] < 0 ? PAPER : colorOf(clusters[t])}">
      <title>${names[t]}: component ${clusters[t] + 1} in ${agreed}</title>
      <rect x="${k * size}" y="${-STRIP - GAP}" width="${size}" height="${STRIP}" />
      <rect x="${-STRIP - GAP}" y="${k * size}" width="${STRIP}" height="${size}" />
    </g>`;
  });
  const texts = samples.length > NAMED ? [] : samples.map((t) => shorten(names[t]));
  const font = Math.min(0.85 * size, 11);
  const labels = texts.map(
    (text, k) => html`<text x="${SIDE + GAP}" y="${(k + 0.5) * size}" dy="0.35em">${text}</text>`,
  );
  const margin = GAP + 0.62 * font * Math.max(0, ...texts.map((text) => text.length));
  const corner = STRIP + GAP;
  return html`<svg
    class="consensus"
    role="img"
    aria-label="Consensus map at rank ${rank}"
    viewBox="${-corner} ${-corner} ${corner + SIDE + margin} ${corner + SIDE}"
    style="display:block;max-width:620px;margin:auto"
  >
    <g shape-rendering="crispEdges">
      <rect width="${SIDE}" height="${SIDE}" fill="${PAPER}" />
      <g transform="scale(${size})" fill="${INK}">${drawCells(matrix.values, samples.length)}</g>
      ${strips}
    </g>
    <g font-size="${font}" fill="#5a6675">${labels}</g>
  </svg>`;
}

const shorten = (name: string) =>
  name.length > NAME_LENGTH ? `${name.slice(0, NAME_LENGTH - 1)}…` : name;

/** One path for each shade, made of the runs of that shade in each row. */
function drawCells(values: Float32Array, count: number): Html[] {
  const shades = Uint8Array.from(values, (share) => Math.round(share * SHADES));
  const paths = new Array<string>(SHADES + 1).fill('');
  for (let row = 0; row < count; row++) {
    const line = shades.subarray(row * count, (row + 1) * count);
    for (let start = 0, end = 0; start < count; start = end) {
      while (line[end] === line[start]) end++;
      paths[line[start]] += `M${start} ${row}H${end}v1H${start}`;
    }
  }
  return paths.flatMap((path, shade) =>
    shade > 0 && path ? html`<path fill-opacity="${shade / SHADES}" d="${path}" />` : [],
  );
}
