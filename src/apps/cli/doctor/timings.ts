import type { Timing } from '../../../node/backends/bench.js';
import type { Finding } from './findings.js';

/** Of the cost. Rounding alone moves it by far less. */
const TOLERANCE = 1e-3;

/** `agrees` is absent if the cpu backend, to which the cost is compared, did not run. */
type Row = Timing & { backend: string; agrees?: boolean };

export function benchRows(findings: Finding[]): Row[] {
  const rows = findings.flatMap((finding) =>
    finding.available
      ? (finding.timings ?? []).map((it) => ({ backend: finding.name, ...it }))
      : [],
  );
  return rows.map((row) => {
    const cpu = rows.find(({ backend, data }) => backend === 'cpu' && data === row.data);
    return { ...row, agrees: cpu && Math.abs(row.cost / cpu.cost - 1) <= TOLERANCE };
  });
}

/** The lines of a Markdown table that also reads well as plain text. */
export function benchTable(rows: Row[]): string[] {
  const head = ['backend', 'data', 'first ms', 'ms each', 'cost', 'as on cpu'];
  const body = rows.map(({ backend, data, firstMs, iterationMs, cost, agrees }) => [
    ...[backend, data, firstMs.toFixed(0), iterationMs.toFixed(1), cost.toFixed(0)],
    agrees === undefined ? 'unknown' : agrees ? 'yes' : 'NO',
  ]);
  const widths = head.map((_, k) => Math.max(...[head, ...body].map((cells) => cells[k].length)));
  return [head, widths.map((width) => '-'.repeat(width)), ...body].map(
    (cells) => `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(' | ')} |`,
  );
}
