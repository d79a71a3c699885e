import { html, type Content, type Html } from './html.js';

/** A headed part of a page. The note says how to read it. */
export function section(title: string, note: Content, ...content: Content[]): Html {
  return html`<section>
    <h2>${title}</h2>
    ${note && html`<p class="note">${note}</p>`}${content}
  </section>`;
}

/** A box around a chart or a table, with a title unless that is empty. */
export function card(title: Content, ...content: Content[]): Html {
  return html`<div class="card">${title && html`<h3>${title}</h3>`}${content}</div>`;
}

/** Cards side by side, each at least `width` pixels wide. */
export function grid(cards: Content, width = 420): Html {
  return html`<div class="grid" style="--width:${width}px">${cards}</div>`;
}

/** Content that stays hidden until the reader opens it. */
export function fold(summary: Content, content: Content): Html {
  return html`<details>
    <summary>${summary}</summary>
    ${content}
  </details>`;
}

/** The headline numbers. */
export function figures(items: { value: string; label: string }[]): Html {
  const boxes = items.map(
    ({ value, label }) => html`<div class="card"><b>${value}</b>${label}</div>`,
  );
  return html`<div class="figures">${boxes}</div>`;
}

/** Something the reader must not miss. */
export function notice(content: Content): Html {
  return html`<p class="notice">${content}</p>`;
}

/** A table with headings; the row numbered `highlight` stands out. */
export function table(headings: string[], rows: Content[][], highlight?: number): Html {
  const head = headings.map((heading) => html`<th>${heading}</th>`);
  const body = rows.map((cells, k) => {
    const row = cells.map((cell) => html`<td>${cell}</td>`);
    return html`<tr class="${k === highlight && 'highlight'}">
      ${row}
    </tr>`;
  });
  return html`<div class="scroll">
    <table class="data">
      <thead>
        <tr>
          ${head}
        </tr>
      </thead>
      <tbody>
        ${body}
      </tbody>
    </table>
  </div>`;
}

/** Terms and their values. */
export function facts(items: [term: string, value: Content][]): Html {
  return html`<dl>
    ${items.map(
      ([term, value]) =>
        html`<dt>${term}</dt>
          <dd>${value}</dd>`,
    )}
  </dl>`;
}
