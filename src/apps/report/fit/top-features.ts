import type { TopFeature } from '../../../analysis/top-features.js';
import { grid, section } from '../blocks.js';
import { formatNumber, formatWeight } from '../format.js';
import { html, type Html } from '../html.js';
import { componentCard } from '../component-card.js';
import type { Component } from './components.js';

const showLead = (lead: number) =>
  lead > 99 ? '>99×' : lead < 0.1 ? '<0.1×' : `${formatNumber(lead, lead < 1 ? 1 : 2)}×`;

function featureTable(kind: string, features: TopFeature[], color: string): Html {
  const most = Math.max(...features.map(({ weight }) => weight));
  const rows = features.map(({ name, weight, lead }) => {
    const cells = [
      html`<td style="--size:${((100 * weight) / most).toFixed(1)}%">${name}</td>`,
      html`<td>${formatWeight(weight)}</td>`,
      html`<td>${lead === undefined ? '–' : showLead(lead)}</td>`,
    ];
    return html`<tr>
      ${cells}
    </tr>`;
  });
  const head = html`<tr>
    <th>feature</th>
    <th>weight</th>
    <th>lead</th>
  </tr>`;
  return html`<table class="features ${kind}" style="--color:${color}40">
    ${head}${rows}
  </table>`;
}

export function topFeaturesSection(components: Component[]): Html {
  const cards = components.map((component) =>
    componentCard(component, [
      featureTable('distinctive', component.distinctive, component.color),
      featureTable('largest', component.largest, component.color),
    ]),
  );
  return section(
    'Top features',
    "Weight is a feature's share of the component; lead is that weight over its highest in any " +
      'other component. Distinctive features are high in both, which passes over those that are ' +
      'large everywhere. The largest components come first; beside each name is its share of the fit.',
    html`<p class="choice">
      <label><input type="radio" name="ranking" checked />Most distinctive</label>
      <label><input type="radio" name="ranking" id="by-weight" />Largest</label>
    </p>`,
    grid(cards, 260),
  );
}
