// Whole fits whose native passes run in another process: under sanitizers, or on an emulated arm64.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as addon from '../../../src/engines/cpu/addon.js';
import * as layouts from '../../../src/engines/cpu/layout.js';
import { describeIf, findProgram } from '../../support/environment.js';
import { fit, makeProblem, toSparse } from '../../support/problems.js';
import { longColumns, OFFERED, withInstructions } from './support.js';

const folder = fs.mkdtempSync(join(tmpdir(), 'nmf-passes-'));
afterAll(() => fs.rmSync(folder, { recursive: true }));
afterEach(() => jest.restoreAllMocks());

function build(cc: string, arch: string, flags: string[]) {
  const job = { cc, arch, flags, main: join(__dirname, 'serve.c'), output: join(folder, cc) };
  const script = pathToFileURL(join(__dirname, '../../../scripts/build-native.mjs'));
  const source = `import('${script}').then(({ compile }) => compile(${JSON.stringify(job)}))`;
  execFileSync(process.execPath, ['-e', source]);
  return job.output;
}

async function fits() {
  const results = [];
  for (const [rows, columns, rank, form] of [
    [7, 33, 2, (v) => v],
    [66, 21, 19, (v) => Math.round(9 * v) % 256],
    [9, 281, 9, (v) => Math.round(999 * v) % 65536],
    [40, 45, 35, (v) => v],
  ] as const) {
    const V = makeProblem(rows, columns, rank, rows, 0.6).V.map((row) => row.map(form));
    for (const input of [V, toSparse(V)]) {
      const { W, H, history } = await fit(input, { rank, maxIterations: 2, threads: 1 });
      results.push({ W, H, history });
    }
  }
  const init = { W: { shape: [66_000, 1], values: new Float32Array(66_000).fill(1) } };
  const options = { rank: 1, init, fixed: { W: true }, solver: 'mu', maxIterations: 1, threads: 1 };
  const swept = await fit(longColumns(66_000, 9), options);
  return [...results, swept.H, swept.history];
}

async function expectSameBits(program: string, ...args: string[]) {
  const expected = await withInstructions('wasm', fits);
  const pipes = ['requests', 'answers'].map((name) => join(folder, `${args.at(-1)}-${name}`));
  execFileSync('mkfifo', pipes);
  const server = spawn(program, [...args, ...pipes], { stdio: ['ignore', 'ignore', 'inherit'] });
  const [requests, answers] = [fs.openSync(pipes[0], 'w'), fs.openSync(pipes[1], 'r')];
  const plan = jest.spyOn(layouts, 'planLayout');
  const called = new Set();
  const serve =
    (memory, kernel: number) =>
    (...given: number[]) => {
      const { bytes, parts, scratchBytes } = plan.mock.results.at(-1)!.value;
      const head = [bytes, parts.length + 1, scratchBytes, scratchBytes, ...parts.flat(), kernel];
      const words = Uint32Array.from([...head, ...given]);
      if (kernel === 2) new Float32Array(words.buffer)[head.length + 6] = given[6];
      const view = new Uint8Array(memory.buffer, 0, bytes);
      for (const part of [words, view]) fs.writeFileSync(requests, part);
      for (let at = 0, read; at < bytes; at += read) {
        read = fs.readSync(answers, view, at, bytes - at, null);
        if (read === 0) throw new Error('The server of the passes died.');
      }
      called.add(kernel);
    };
  jest.spyOn(addon, 'findAddon').mockReturnValue({
    place: { path: '', instructions: 'neon' },
    bind: (it) => ({
      enabled: 1,
      pass: serve(it, 0),
      multiply: serve(it, 1),
      iterate: serve(it, 2),
    }),
  });
  try {
    expect(await fits()).toEqual(expected);
    expect(called.size).toBe(3);
  } finally {
    [requests, answers].forEach((pipe) => fs.closeSync(pipe));
  }
  expect(await once(server, 'exit')).toEqual([0, null]);
}

const canSanitize = process.platform === 'linux' && findProgram('gcc') && OFFERED.length > 0;
describeIf(canSanitize, 'gcc on Linux')(
  'under the address and undefined-behaviour sanitizers',
  () => {
    let program;
    const flags = ['-O1', '-fsanitize=address,undefined', '-fno-sanitize-recover=all'];
    beforeAll(() => void (program = build('gcc', process.arch, flags)));
    test.each(OFFERED)('the %s passes keep within their lists', (name) =>
      expectSameBits(program, name),
    );
  },
);

const canEmulate = findProgram('aarch64-linux-gnu-gcc') && findProgram('qemu-aarch64');
describeIf(canEmulate, 'the arm64 cross compiler and qemu-user')('on arm64', () => {
  test('the neon passes give the bits of WebAssembly', () =>
    expectSameBits('qemu-aarch64', build('aarch64-linux-gnu-gcc', 'arm64', ['-static']), 'neon'));
});
