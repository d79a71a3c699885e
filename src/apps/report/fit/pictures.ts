import { columnOf, reconstruct } from '../../../matrix/column.js';
import { largest } from '../../../util/numbers.js';
import { blockMean, splitEvenly } from '../bins.js';
import { card, section } from '../blocks.js';
import { shortName } from '../component-card.js';
import { formatPercent } from '../format.js';
import { html, type Content, type Html } from '../html.js';
import { pngUrl } from '../png.js';
import type { Component } from './components.js';
import { exampleSamples } from './examples.js';
import { sampleName, type FitReport, type ImageLayout } from './types.js';

/** Larger pictures are shrunk to this many pixels a side. */
const LONGEST_SIDE = 160;

export function layoutOf({ image, recipe }: FitReport): ImageLayout | undefined {
  return image ?? (recipe?.kind === 'pictures' ? { ...recipe, order: 'rows' } : undefined);
}

/** The value to draw as white. A few outlying pixels must not darken the rest. */
function brightest(pixels: Float32Array): number {
  const most = largest(pixels) || 1;
  const counts = new Uint32Array(256);
  let lit = 0;
  for (const value of pixels) {
    if (!(value > 0)) continue;
    counts[Math.ceil((255 * value) / most)]++;
    lit++;
  }
  let level = 255;
  for (let above = counts[level]; level > 128 && above < 0.01 * lit;) above += counts[--level];
  return (most * level) / 255;
}

function picture(pixels: Float32Array, white: number, layout: ImageLayout, label: string): Html {
  const { width, height, order, channels = 1 } = layout;
  const shrink = Math.min(LONGEST_SIDE / Math.max(width, height), 1);
  const [xs, ys] = [width, height].map((side) => splitEvenly([0, side], Math.ceil(side * shrink)));
  const [down, across] = order === 'rows' ? [width, 1] : [1, height];
  const bytes = new Uint8ClampedArray(xs.length * ys.length * channels);
  for (let channel = 0; channel < channels; channel++) {
    const at = (y: number, x: number) => pixels[channels * (y * down + x * across) + channel];
    let k = channel;
    for (const rows of ys) {
      for (const columns of xs) {
        bytes[k] = (255 * blockMean(at, rows, columns)) / white;
        k += channels;
      }
    }
  }
  const url = pngUrl(xs.length, ys.length, bytes);
  return html`<img src="${url}" alt="${label}" title="${label}" />`;
}

function gallery(
  label: string,
  items: [pictures: Content, caption: Content][],
  size?: 'wide',
): Html {
  const figures = items.map(
    ([pictures, caption]) =>
      html`<figure>
        ${pictures}
        <figcaption>${caption}</figcaption>
      </figure>`,
  );
  return card(
    '',
    html`<div class="${size ? `gallery ${size}` : 'gallery'}" role="group" aria-label="${label}">
      ${figures}
    </div>`,
  );
}

const captionOf = (component: Component) =>
  html`<b>${shortName(component)}</b> ${formatPercent(component.share)}`;

export function picturesSection({ W }: FitReport, components: Component[], layout: ImageLayout) {
  return section(
    'Components',
    'Each column of W, from black at zero to brightest at its largest weights. The largest ' +
      'components come first; under each is its share of the fit.',
    gallery(
      'The components',
      components.map((component) => {
        const pixels = columnOf(W, component.index);
        return [picture(pixels, brightest(pixels), layout, component.name), captionOf(component)];
      }),
    ),
  );
}

export function mapsSection(
  { shares }: FitReport,
  components: Component[],
  layout: NonNullable<FitReport['map']>,
) {
  return section(
    'Maps',
    "Each component's share of each pixel, from black at none to white at all of it.",
    gallery(
      "The components' maps",
      components.map((component) => {
        const pixels = new Float32Array(layout.width * layout.height);
        columnOf(shares, component.index).forEach((share, t) => {
          pixels[layout.pixels?.[t] ?? t] = share;
        });
        return [picture(pixels, 1, layout, `The map of ${component.name}`), captionOf(component)];
      }),
      'wide',
    ),
  );
}

export function reconstructionsSection(fit: FitReport, layout: ImageLayout): Content {
  const { V, H } = fit;
  const samples = exampleSamples(H.shape[1]);
  const examples = fit.examples ?? (V && samples.map((sample) => columnOf(V, sample)));
  if (!examples) return false;
  return section(
    'Reconstructions',
    'Evenly spaced samples above, and below each the sum of its components.',
    gallery(
      'Samples above their reconstructions',
      examples.map((original, k) => {
        const name = sampleName(fit, samples[k]);
        const fitted = reconstruct(fit, samples[k]);
        const white = brightest(original);
        const pictures = [
          picture(original, white, layout, name),
          picture(fitted, white, layout, `${name}, reconstructed`),
        ];
        return [pictures, name];
      }),
    ),
  );
}
