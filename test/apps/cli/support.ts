import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Papa from 'papaparse';

export const MAIN = join(__dirname, '../../../dist/cjs/apps/cli/main.js');

/** A temporary folder for this file's tests, and the built program running in it. */
export function workspace() {
  const root = mkdtempSync(join(tmpdir(), 'nmf-cli-'));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  const path = (name) => join(root, name);
  const read = (name) => readFileSync(path(name), 'utf8');

  function start(command, args, env = {}) {
    const child = spawn(command, args, { cwd: root, env: { ...process.env, ...env } });
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) {
      child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
    }
    const done = new Promise<any>((resolve) =>
      child.on('close', (code) => resolve({ code, ...output })),
    );
    const until = (pattern: RegExp) =>
      new Promise<void>((resolve, reject) => {
        const check = () => pattern.test(output.stdout + output.stderr) && resolve();
        for (const stream of [child.stdout, child.stderr]) stream.on('data', check);
        check();
        done.then(() =>
          reject(new Error(`It ended without ${pattern}: ${JSON.stringify(output)}`)),
        );
      });
    return { child, done, until };
  }
  const launch = (line: string) =>
    start(process.execPath, [MAIN, ...line.split(' ').filter(Boolean)]);
  const run = (line: string) => launch(line).done;

  return {
    path,
    read,
    start,
    launch,
    run,
    write: (name, rows) =>
      writeFileSync(path(name), typeof rows === 'string' ? rows : Papa.unparse(rows)),
    /** The summary of a run that must succeed. */
    async json(line: string) {
      const { code, stdout, stderr } = await run(`${line} --json`);
      if (code !== 0) throw new Error(stderr);
      return { ...JSON.parse(stdout), stderr };
    },
    table(name) {
      const [header, ...rows] = Papa.parse<string[]>(read(name), { skipEmptyLines: true }).data;
      return {
        header,
        names: rows.map((row) => row[0]),
        values: rows.map((row) => row.slice(1).map(Number)),
      };
    },
  };
}

// prettier-ignore
export const PARTS = [[6, 0], [3, 1], [1, 0], [0, 5], [1, 4], [2, 2]];
// prettier-ignore
export const CODES = [[4, 0, 1, 3, 2], [0, 5, 2, 1, 7]];
export const GENES = ['ACTB', 'CD3D', 'LYZ', 'NKG7', 'GNLY', 'IL32'];
export const CELLS = ['ann', 'bob', 'cyd', 'dee', 'eve'];

export const multiply = (W: number[][], H: number[][]) =>
  W.map((row) => H[0].map((_, j) => row.reduce((total, w, r) => total + w * H[r][j], 0)));

/** Exactly of rank 2. */
export const COUNTS = multiply(PARTS, CODES);

export const named = (values: any[][], rows = GENES, columns = CELLS) => [
  ['gene', ...columns],
  ...values.map((row, i) => [rows[i], ...row]),
];

export const transposed = (rows: any[][]) => rows[0].map((_, j) => rows.map((row) => row[j]));

export function expectClose(actual: number[][], expected: number[][], tolerance = 0.05) {
  expect(actual.map((row) => row.length)).toEqual(expected.map((row) => row.length));
  const errors = actual.flatMap((row, i) =>
    row.map((value, j) => Math.abs(value - expected[i][j])),
  );
  expect(Math.max(...errors)).toBeLessThan(tolerance);
}
