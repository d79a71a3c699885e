import { CLIENT_SCRIPT } from './client.generated.js';
import { Html, html, type Content } from './html.js';
import { STYLES } from './styles.js';

export interface Page {
  title: string;
  /** A line above the title: what kind of report this is. */
  kind: string;
  /** A sentence under the title. */
  summary?: Content;
  body: Content;
}

const POLICY =
  "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/** A whole report, as one file that needs no network. */
export function renderPage({ title, kind, summary, body }: Page): string {
  // prettier-ignore
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>${title} · ${kind}</title>
<style>${new Html(STYLES)}</style>
</head>
<body>
<header><p class="kind">${kind}</p><h1>${title}</h1><p class="note">${summary}</p></header>
<noscript><p class="notice">The charts need JavaScript.</p></noscript>
<main>${body}</main>
<footer>Made with tfjs-nmf. Charts by Apache ECharts.</footer>
<script>${new Html(CLIENT_SCRIPT)}</script>
</body>
</html>
`.source;
}
