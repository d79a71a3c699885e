import { make } from './element.js';

/** The data that the page holds inside `element`. */
export const dataOf = <Data>(element: Element): Data =>
  JSON.parse(element.querySelector('script')!.text);

/** Puts labelled controls above `element`. */
export function addControls(element: Element, ...labels: (Node | string)[][]): void {
  element.before(
    make('p', { className: 'choice' }, ...labels.map((it) => make('label', {}, ...it))),
  );
}

const ruler = document.createElement('canvas').getContext('2d')!;

/** The width in pixels of the longest of `texts`. */
export function widest(texts: readonly string[], fontSize = 12): number {
  ruler.font = `${fontSize}px ${getComputedStyle(document.body).fontFamily}`;
  return Math.ceil(texts.reduce((most, text) => Math.max(most, ruler.measureText(text).width), 0));
}
