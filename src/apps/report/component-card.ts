import { card } from './blocks.js';
import { formatPercent } from './format.js';
import { html, type Content, type Html } from './html.js';

/** What every report knows of a component. */
export interface Part {
  /** Its column of W. */
  index: number;
  name: string;
  color: string;
  /** Its share of the sum of WH. */
  share: number;
  /** A line under its name. */
  remark?: string;
}

/** `component_3` is plain "3" where the context says what it is. */
export const shortName = ({ name }: Part) => name.replace(/^component_(?=\d+$)/, '');
export const longName = ({ name }: Part) => name.replace(/^component_(?=\d+$)/, 'Component ');

export function componentCard(part: Part, content: Content): Html {
  const title = [
    html`<span class="name">${longName(part)}</span>`,
    html`<span class="share">${formatPercent(part.share)}</span>`,
  ];
  return card(
    html`<span class="component" style="--color:${part.color}">${title}</span>`,
    part.remark && html`<p class="remark">${part.remark}</p>`,
    content,
  );
}
