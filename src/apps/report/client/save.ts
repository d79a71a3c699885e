import { widest } from './dom.js';
import { make, save } from './element.js';

const SVG = 'http://www.w3.org/2000/svg';
const [MARGIN, HEADING] = [12, 26];
/** Pixels in a PNG for each on the page: about 300 to the inch. */
const SCALE = 3;

function svgElement(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
) {
  const element = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/** Puts buttons under `element` that save what `draw` returns, which has a width and a height. */
export function addSaveButtons(element: Element, draw: () => Element): void {
  const title = element.getAttribute('aria-label')!;
  const name = title
    .replace(/[^\p{L}\p{N}]+/gu, '-')
    .slice(0, 80)
    .toLowerCase();
  const button = (format: 'SVG' | 'PNG') => {
    const onclick = async () => {
      const text = svgFile(draw(), title);
      const file =
        format === 'SVG' ? new Blob([text], { type: 'image/svg+xml' }) : await toPng(text);
      save(file, `${name}.${format.toLowerCase()}`);
    };
    return make('button', { onclick, ariaLabel: `Save as ${format}: ${title}` }, format);
  };
  element.after(make('p', { className: 'save' }, 'Save as', button('SVG'), button('PNG')));
}

function svgFile(drawing: Element, title: string): string {
  const [inner, tall] = ['width', 'height'].map((side) => Number(drawing.getAttribute(side)));
  const width = Math.max(inner, Math.min(widest([title], 14), 2000)) + 2 * MARGIN;
  const height = tall + HEADING + 2 * MARGIN;
  drawing.removeAttribute('style');
  const page = svgElement(
    'svg',
    {
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      'font-family': getComputedStyle(document.body).fontFamily,
    },
    svgElement('rect', { width, height, fill: '#fff' }),
    svgElement('text', { x: MARGIN, y: MARGIN + 14, 'font-size': 14 }, title),
    svgElement('g', { transform: `translate(${MARGIN} ${MARGIN + HEADING})` }, drawing),
  );
  // XML has no way to write control characters or half a surrogate pair, which a name may hold.
  return new XMLSerializer().serializeToString(page).replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ');
}

async function toPng(svg: string): Promise<Blob> {
  const image = make('img', { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const scale = Math.min(SCALE, 16_000 / Math.max(image.width, image.height));
  const canvas = make('canvas', { width: scale * image.width, height: scale * image.height });
  canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob((blob) => resolve(blob!)));
}

/** A copy of a drawing on the page, at its own size. */
export function copyOf(svg: SVGSVGElement): Element {
  const { width, height } = svg.viewBox.baseVal;
  const viewBox = svg.getAttribute('viewBox')!;
  return svgElement('svg', { width, height, viewBox }, ...svg.cloneNode(true).childNodes);
}

/** A gallery's pictures and captions, where they stand on the page. */
export function sheetOf(gallery: Element): Element {
  const frame = gallery.getBoundingClientRect();
  const items = [...gallery.querySelectorAll('img, figcaption')].map((item) => {
    const { left, top, width, height } = item.getBoundingClientRect();
    const [x, y] = [left - frame.left, top - frame.top];
    if (item instanceof HTMLImageElement) {
      return svgElement('image', { x, y, width, height, href: item.src });
    }
    const text = item.textContent!.trim();
    const size = Math.min(12, (12 * width) / widest([text]));
    return svgElement(
      'text',
      { x: x + width / 2, y: y + 13, 'font-size': size, 'text-anchor': 'middle' },
      text,
    );
  });
  return svgElement('svg', { width: frame.width, height: frame.height }, ...items);
}
