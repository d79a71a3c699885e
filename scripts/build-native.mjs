// Compiles the native passes into dist/native: for this machine, and for Linux on arm64 if that
// cross compiler is installed. Without a C compiler it says so, and WebAssembly does their work.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import headers from 'node-api-headers';
import { asC } from './kernel-records.mjs';

const here = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const FOLDER = here('src/engines/cpu/native');
const VARIANTS = { x64: [['-mavx512f', '-mavx512vl'], ['-mavx2']], arm64: [[]] };

function define(file, name) {
  const [, value] = new RegExp(`const ${name}\\b.* = (.*);`).exec(readFileSync(here(file), 'utf8'));
  return `-D${name}=${value.replaceAll("'", '"')}`;
}

/** Compiles the passes for each set of instructions of `arch`, and links them with `main`. */
export async function compile({ cc, arch, main, output, flags = [] }) {
  const work = mkdtempSync(join(tmpdir(), 'tfjs-nmf-'));
  const common = [
    // A fused multiply-add would round otherwise than WebAssembly does.
    ...['-O2', '-ffp-contract=off', '-fPIC', '-fvisibility=hidden', '-Wall', '-Wno-psabi'],
    ...[`-I${FOLDER}`, `-I${work}`, `-I${headers.include_dir}`],
    ...['TINY', 'MAX_CURVATURE'].map((name) => define('src/solvers/constants.ts', name)),
    define('src/engines/cpu/binary.generated.ts', 'SOURCES'),
    ...flags,
  ];
  const run = (...args) => promisify(execFile)(cc, [...common, ...args]);
  try {
    writeFileSync(join(work, 'records.h'), asC());
    const objects = VARIANTS[arch].map(async (variant, i) => {
      await run(...variant, '-c', join(FOLDER, 'passes.c'), '-o', join(work, `${i}.o`));
      return join(work, `${i}.o`);
    });
    await run(main, ...(await Promise.all(objects)), '-o', output);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

async function build(cc, platform, arch) {
  const flags = platform === 'darwin' ? ['-bundle', '-undefined', 'dynamic_lookup'] : ['-shared'];
  const output = here(`dist/native/tfjs-nmf-${platform}-${arch}.node`);
  await compile({ cc, arch, main: join(FOLDER, 'binding.c'), output, flags });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { platform, arch, env } = process;
  mkdirSync(here('dist/native'), { recursive: true });
  const skip = (cause) => console.error(`The native passes were not built: ${cause}`);
  if (platform === 'win32' || !VARIANTS[arch]) skip(`there are none for ${platform}-${arch}.`);
  else await build(env.CC || 'cc', platform, arch).catch(({ message }) => skip(message));
  if (`${platform}-${arch}` !== 'linux-arm64') {
    await build('aarch64-linux-gnu-gcc', 'linux', 'arm64').catch(({ code, message }) => {
      if (code !== 'ENOENT') skip(message);
    });
  }
}
