// The time and memory of reading Parquet files of random numbers, each in a new process.
// `--root DIR` reads with the build in another checkout.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { figure, here, median, runJob, table } from './common.mjs';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    root: { type: 'string', default: here('../..') },
    shapes: { type: 'string', default: '3000x2000,30000x2000,3000x20000,3000000x20' },
    types: { type: 'string', default: 'FLOAT,DOUBLE' },
    repeats: { type: 'string', default: '3' },
  },
});

async function write({ path, rows, columns, type }) {
  const { parquetWriteFile } = await import('hyparquet-writer');
  const List = type === 'FLOAT' ? Float32Array : Float64Array;
  const columnData = Array.from({ length: columns }, (_, k) => ({
    name: `s${k}`,
    data: new List(rows).map(Math.random),
    type,
    encoding: 'PLAIN',
  }));
  parquetWriteFile({ filename: path, columnData, rowGroupSize: 2 ** 20, statistics: false });
  return {};
}

async function read({ path, root }) {
  const entry = pathToFileURL(resolve(root, 'dist/cjs/node/read-host-matrix.js'));
  const { readHostMatrix } = (await import(entry)).default;
  const start = performance.now();
  await readHostMatrix(path);
  return { seconds: (performance.now() - start) / 1000, peak: process.resourceUsage().maxRSS };
}

if (positionals[0]) {
  const job = JSON.parse(positionals[0]);
  console.log(JSON.stringify(await (job.root ? read : write)(job)));
} else {
  const run = (job) => runJob(process.execPath, 'parquet.mjs', job);
  const folder = mkdtempSync(join(tmpdir(), 'nmf-parquet-'));
  const path = join(folder, 'random.parquet');
  const row = table('Shape', 'Type', 'File, MB', 'Matrix, MB', 'Seconds', 'Peak memory, MB');
  try {
    for (const shape of flags.shapes.split(',')) {
      const [rows, columns] = shape.split('x').map(Number);
      for (const type of flags.types.split(',')) {
        run({ path, rows, columns, type });
        const runs = Array.from({ length: flags.repeats }, () => run({ path, root: flags.root }));
        const { seconds, peak } = median(runs, (it) => it.seconds);
        const sizes = [statSync(path).size, 4 * rows * columns].map((it) => figure(it / 1e6));
        row(shape, type, ...sizes, figure(seconds), figure(peak * 1.024e-3));
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
