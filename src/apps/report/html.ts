/** Markup that is ready for a page. Anything else put into `html` is shown as text. */
export class Html {
  constructor(readonly source: string) {}
}

export type Content = Html | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Html) return content.source;
  if (Array.isArray(content)) return content.map(render).join('');
  if (content === false || content === undefined) return '';
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template that escapes its values. Values in attributes must stand between quotes. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, k) => part + render(values[k])).join(''));
}

/** Data for the page's script. Without a `<`, no text can end the element early. */
export function embedJson(data: unknown): Html {
  const json = JSON.stringify(data).replaceAll('<', '\\u003c');
  return new Html(`<script type="application/json">${json}</script>`);
}

export function toBase64(bytes: Uint8Array): string {
  let text = '';
  for (let k = 0; k < bytes.length; k += 8192) {
    // Spreading would walk an iterator over each byte.
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(k, k + 8192));
  }
  return btoa(text);
}
