import { formatNumber, formatWeight } from '../format.js';
import { unpackWeight, type SearchSpec } from '../specs.js';
import { dataOf } from './dom.js';
import { make } from './element.js';

const SHOWN = 12;
/** A component is left out if the feature weighs less in it than this share of its most. */
const SLIGHT = 1e-3;

const plain = (text: string) => text.trim().normalize('NFKC').toLowerCase();

export function startSearch(element: Element): void {
  const [input, output] = [element.querySelector('input')!, element.querySelector('div')!];
  // A page that is not searched never parses its features.
  let find: ((query: string) => Node[]) | undefined;
  input.oninput = () => {
    find ??= finder(dataOf(element));
    const query = plain(input.value);
    output.replaceChildren(...(query ? find(query) : []));
  };
}

function finder({ features, components, count, entries }: SearchSpec) {
  const keys = features.map(plain);
  const bytes = atob(entries);
  const word = (at: number) => 256 * bytes.charCodeAt(at) + bytes.charCodeAt(at + 1);
  const weightOf = (feature: number, k = 0) => unpackWeight(word(4 * (feature * count + k) + 2));

  const row = (feature: number) => {
    const most = weightOf(feature);
    const cells = [];
    for (let k = 0; k < count && weightOf(feature, k) > SLIGHT * most; k++) {
      const { name, color } = components[word(4 * (feature * count + k))];
      const weight = weightOf(feature, k);
      const cell = make('span', {}, `${name} `, make('small', {}, formatWeight(weight)));
      cell.style.cssText = `--color:${color}40;--size:${(100 * weight) / most}%`;
      cells.push(cell);
    }
    if (cells.length === 0) cells.push('In no component');
    return make('div', { className: 'found' }, make('b', {}, features[feature]), ...cells);
  };

  return (query: string) => {
    // Whole names first, then beginnings, then the rest; the heavier first in each.
    const closeness = (feature: number) =>
      +(keys[feature] === query) + +keys[feature].startsWith(query);
    const found = [...keys.keys()]
      .filter((feature) => keys[feature].includes(query))
      .sort((a, b) => closeness(b) - closeness(a) || weightOf(b) - weightOf(a));
    const rows: Node[] = found.slice(0, SHOWN).map(row);
    const say = (text: string) => rows.push(make('p', { className: 'remark' }, text));
    if (found.length === 0) say('No feature of the fit has such a name.');
    if (found.length > SHOWN) say(`And ${formatNumber(found.length - SHOWN)} more.`);
    return rows;
  };
}
