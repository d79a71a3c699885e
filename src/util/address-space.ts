// A limit on virtual memory, as `ulimit -v` and some clusters' schedulers set. Only for Node.
import type { Read } from './cgroups.js';

/** With it, V8 checks each access to WebAssembly memory, and needs no guard pages. */
export const NO_GUARD_PAGES = '--disable-wasm-trap-handler';
/** What V8 otherwise reserves around each such memory, however small. */
export const GUARDED_BYTES = 10 * 2 ** 30;
/** What a thread reserves for its code, heap and stack. V8 ends the process if it cannot. */
export const THREAD_BYTES = 256 * 2 ** 20;
/** A thread's room for compiled JavaScript. The default is 512. */
export const CODE_RANGE_MB = 48;

const limits = new WeakMap<Read, number>();

export function addressLimit(read: Read): number {
  if (!limits.has(read)) {
    const limit = /^Max address space +(\d+)/m.exec(read('/proc/self/limits'))?.[1];
    limits.set(read, Number(limit ?? Infinity));
  }
  return limits.get(read)!;
}

/** The bytes that this process can still reserve. */
export function addressRoom(read: Read): number {
  const limit = addressLimit(read);
  if (limit === Infinity) return limit;
  return limit - 1024 * Number(/^VmSize:\s*(\d+)/m.exec(read('/proc/self/status'))?.[1] ?? 0);
}

export const hasGuardPages = (): boolean =>
  ![...process.execArgv, process.env.NODE_OPTIONS].join(' ').includes(NO_GUARD_PAGES);
