export const STYLES = `
:root { color-scheme: light; --ink: #1d2530; --soft: #5a6675; --rule: #dfe3e9; }
* { box-sizing: border-box; print-color-adjust: exact; }
body {
  max-width: 1240px; margin: 0 auto; padding: 36px 24px; background: #f7f8fa; color: var(--ink);
  font: 15px/1.5 system-ui, -apple-system, 'Segoe UI', Roboto, 'Liberation Sans', sans-serif;
}
h1 { margin: 0 0 4px; font-size: 30px; line-height: 1.2; overflow-wrap: anywhere; }
h2 { margin: 36px 0 6px; font-size: 20px; break-after: avoid; }
h3 { margin: 0 0 8px; font-size: 14px; }
footer { margin-top: 36px; color: var(--soft); font-size: 13px; }
code { font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; }
.kind { margin: 0 0 4px; color: #3b6fb6; font-size: 13px; font-weight: 600; }
.note { max-width: 920px; margin: 0 0 14px; color: var(--soft); break-after: avoid; }
.notice { padding: 10px 14px; border: 1px solid #ecd49a; border-radius: 8px; background: #fff8e6; }
.card {
  min-width: 0; padding: 14px 16px; border: 1px solid var(--rule); border-radius: 8px;
  background: #fff; break-inside: avoid;
}
.grid { display: grid; gap: 12px; grid-template-columns: repeat(auto-fit, minmax(min(var(--width), 100%), 1fr)); }
.grid + *, section > .card + * { margin-top: 12px; }
.figures { display: grid; gap: 12px; grid-template-columns: repeat(auto-fit, minmax(160px, 1fr)); color: var(--soft); }
.figures b { display: block; color: var(--ink); font-size: 24px; }
.chart { overflow: hidden; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
.data th, .data td { padding: 6px 12px; border-bottom: 1px solid var(--rule); text-align: left; }
.data th { color: var(--soft); font-size: 13px; }
.highlight { background: #eaf1fb; font-weight: 600; }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 6px 20px; margin: 0; font-size: 14px; }
dt { color: var(--soft); }
dd { margin: 0; overflow-wrap: anywhere; }
.component { display: flex; align-items: center; gap: 7px; }
.component::before { content: ''; flex: none; width: 10px; height: 10px; border-radius: 3px; background: var(--color); }
.component .share { margin-left: auto; color: var(--soft); font-weight: 400; }
.component .name, .features td, figcaption, .note, .notice, .remark, .found { min-width: 0; overflow-wrap: anywhere; }
.remark { margin: -4px 0 8px; color: var(--soft); font-size: 12px; }
details { margin-top: 12px; }
summary { margin-bottom: 8px; color: #3b6fb6; font-weight: 600; cursor: pointer; }
input, select, button { font: inherit; }
.save { display: flex; justify-content: flex-end; gap: 8px; margin: 4px 0 -6px; color: var(--soft); font-size: 12px; }
.save button { padding: 0 2px; border: 0; background: none; color: #3b6fb6; cursor: pointer; }
.save button:hover { text-decoration: underline; }
.search input, select { max-width: 100%; padding: 4px 8px; border: 1px solid #b9c1cc; border-radius: 6px; background: #fff; }
.search input { width: 360px; }
.search .remark { margin: 8px 0 0; }
.found { display: grid; gap: 2px 10px; grid-template-columns: repeat(auto-fill, minmax(max(130px, 15%), 1fr)); margin-top: 6px; padding-top: 6px; border-top: 1px solid var(--rule); font-size: 13px; }
.found small { color: var(--soft); white-space: nowrap; }
.features { table-layout: fixed; font-size: 13px; }
.features th { color: var(--soft); font-size: 11px; font-weight: 400; text-align: left; }
.features th + th { width: 52px; text-align: right; }
.features th:last-child { width: 44px; }
.features td { padding: 1px 0; }
.features td + td { color: var(--soft); font-size: 12px; text-align: right; }
.found span { padding-right: 4px; }
.features td:first-child, .found span { padding-left: 4px; background: linear-gradient(var(--color), var(--color)) 0 50% / var(--size) 86% no-repeat; }
.largest, section:has(#by-weight:checked) .distinctive { display: none; }
section:has(#by-weight:checked) .largest { display: table; }
.choice label { max-width: 100%; }
.choice select { margin-left: 6px; }
.choice { display: flex; flex-wrap: wrap; gap: 6px 18px; margin: 0 0 10px; font-size: 14px; }
.choice input { margin: 0 6px 0 0; accent-color: #3b6fb6; vertical-align: -1px; }
.intervals { display: grid; grid-template-columns: auto minmax(60px, 1fr) auto; gap: 2px 10px; align-items: center; font-size: 13px; }
.intervals i { position: relative; height: 8px; background: linear-gradient(to right, #8882 var(--from), var(--color) 0 var(--to), #8882 0); }
.intervals i::after { content: ''; position: absolute; inset: -3px auto -3px var(--at); border-left: 2px solid var(--ink); margin-left: -1px; }
.intervals + .remark { margin: 8px 0 0; }
.gallery { display: grid; gap: 12px 8px; grid-template-columns: repeat(auto-fill, minmax(102px, 1fr)); }
.gallery.wide { grid-template-columns: repeat(auto-fill, minmax(min(220px, 40vw), 1fr)); }
figure { min-width: 0; margin: 0; break-inside: avoid; }
figure img { display: block; width: 100%; margin-bottom: 3px; border-radius: 3px; }
figcaption { color: var(--soft); font-size: 12px; text-align: center; }
figcaption b { color: var(--ink); }
@media (max-width: 560px) {
  body { padding: 20px 10px; }
  h1 { font-size: 24px; }
  .data, .data th { font-size: 11px; }
  .card { padding: 12px 10px; }
  dl { grid-template-columns: minmax(0, 1fr); gap: 0; }
  dd { margin-bottom: 8px; }
  .data th, .data td { padding: 6px 2px; }
}
@media print {
  body { padding: 0; background: #fff; }
  .save, section:has(.search) { display: none; }
  .chart > div:first-of-type, .chart canvas { max-width: 100%; }
}
`;
