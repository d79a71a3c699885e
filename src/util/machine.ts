import { cpuQuota, field, memoryRoom, type Read } from './cgroups.js';

/** Smaller needs are not worth reading the limits for, which takes a dozen files. */
const UNCHECKED_BYTES = 2 ** 25;

/** `getBuiltinModule` reaches Node's modules without an import that a bundler would follow. */
export function inNode(): boolean {
  return typeof process === 'object' && typeof process.getBuiltinModule === 'function';
}

const os = () => process.getBuiltinModule('node:os');

const readSystemFile: Read = (path) => {
  try {
    return process.platform === 'linux'
      ? process.getBuiltinModule('node:fs').readFileSync(path, 'utf8')
      : '';
  } catch {
    return '';
  }
};

const quotas = new WeakMap<Read, number>();

/** The cores that this process can keep busy. A quota rounds down, as threads spin while they wait. */
export function usableCores(read = readSystemFile): number {
  return inNode() ? coresInNode(read) : (globalThis.navigator?.hardwareConcurrency ?? 1);
}

function coresInNode(read: Read): number {
  const quota = quotas.get(read) ?? cpuQuota(read);
  quotas.set(read, quota);
  return Math.max(Math.min(os().availableParallelism(), Math.floor(quota)), 1);
}

/** The bytes that this process can still take without swapping. A browser does not tell. */
export function usableMemory(read = readSystemFile): number {
  return inNode() ? Math.min(os().freemem(), memoryRoom(read, 0).memory) : Infinity;
}

export interface MemoryNeed {
  /** Starts the message, as in 'This fit'. */
  what: string;
  bytes: number;
  /** Bytes that the caller has just let go of, and that may not have been collected yet. */
  released?: number;
  /** Ends the message. */
  advice: string;
}

/**
 * Calls `allocate`, or throws a RangeError that says what is lacking. The check comes first because
 * Linux grants any allocation, and kills the process without a word when it touches too much.
 */
export function withMemory<T>(need: MemoryNeed, allocate: () => T, read = readSystemFile): T {
  const { what, bytes, released = 0, advice } = need;
  const refusal = (why: string, options?: ErrorOptions) =>
    new RangeError(`${what} needs ${showBytes(bytes)} of memory, ${why}. ${advice}`, options);
  if (inNode() && bytes > UNCHECKED_BYTES) {
    const host = read('/proc/meminfo');
    const swap = 1024 * field(host, 'SwapFree');
    const container = memoryRoom(read, swap).withSwap + released;
    if (bytes > container) {
      throw refusal(`but the memory limit of this container or job leaves ${showBytes(container)}`);
    }
    // The host's free memory is no ground to refuse: some caches, such as ZFS's, count as used.
    const machine = 1024 * field(host, 'MemTotal') + swap;
    if (host && bytes > machine) throw refusal(`but this machine has ${showBytes(machine)}`);
  }
  try {
    return allocate();
  } catch (cause) {
    if ((cause as Error).name !== 'RangeError') throw cause;
    throw refusal('which the system refused', { cause });
  }
}

export function showBytes(bytes: number): string {
  return bytes < 2 ** 30
    ? `${Math.round(bytes / 2 ** 20)} MiB`
    : `${(bytes / 2 ** 30).toFixed(2)} GiB`;
}
