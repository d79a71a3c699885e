import { inNode } from '../../util/machine.js';
import { BINARY, BYTE_OF_LETTER, SHARED_FLAGS } from './binary.generated.js';

/** The bytes in a page of WebAssembly memory. */
export const PAGE = 2 ** 16;

/** The exports of ./assembly/index.ts. */
export const KERNELS = [
  'packDense',
  'packSparse',
  'copyLines',
  'scanEntries',
  'processLines',
  'sumComponents',
  'sumOverlaps',
  'findTransition',
  'loadShares',
  'solveAdjoint',
  'findSampleGradient',
  'addDictionaryGradient',
] as const;
export type Kernel = (typeof KERNELS)[number];
export type Kernels = Record<Kernel, (task: number, ...args: number[]) => void>;

/** Tasks 0 to `tasks − 1` of a kernel. */
export type Job = [kernel: Kernel, tasks: number, ...args: number[]];

/**
 * Work that a pool does with or without waiting. It goes on when the job that it yielded is done;
 * yielding nothing only offers the event loop a turn.
 */
export type Jobs<Result = void> = Generator<Job | undefined, Result, void>;

const modules = new Map<boolean, WebAssembly.Module>();

function decode(shared: boolean): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(BINARY.length);
  let length = 0;
  // See `asLetters` in scripts/build-kernels.mjs.
  for (let at = 0; at < BINARY.length; at++) {
    bytes[length++] =
      BYTE_OF_LETTER[BINARY.charCodeAt(at) - 32] ?? parseInt(BINARY.slice(++at, ++at + 1), 16);
  }
  if (shared) bytes[SHARED_FLAGS.at] = SHARED_FLAGS.value;
  return bytes.slice(0, length);
}

/** The compiled kernels, for shared or private memory. Rejects where SIMD is not supported. */
export async function compileKernels(shared: boolean): Promise<WebAssembly.Module> {
  // Functions are compiled when first called, so in Node waiting would take longer than the work.
  if (inNode()) return compileKernelsNow(shared);
  if (!modules.has(shared)) modules.set(shared, await WebAssembly.compile(decode(shared)));
  return modules.get(shared)!;
}

/** The kernels at once. Throws where SIMD is not supported. */
export function compileKernelsNow(shared = false): WebAssembly.Module {
  if (!modules.has(shared)) modules.set(shared, new WebAssembly.Module(decode(shared)));
  return modules.get(shared)!;
}
