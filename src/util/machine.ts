import {
  addressLimit,
  addressRoom,
  GUARDED_BYTES,
  hasGuardPages,
  NO_GUARD_PAGES,
  THREAD_BYTES,
} from './address-space.js';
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
  const most = Math.min(os().availableParallelism(), Math.floor(quota), 1 + spareThreads(read));
  return Math.max(most, 1);
}

export const hasAddressLimit = (read = readSystemFile): boolean =>
  inNode() && addressLimit(read) < Infinity;

/** The threads that the limit on virtual memory leaves room for. */
export const spareThreads = (read = readSystemFile): number =>
  Math.floor(addressRoom(read) / THREAD_BYTES);

/** Whether guard pages count against a limit, and leave room for fewer than `memories`. */
export function lacksRoomForWasm(memories = Infinity, read = readSystemFile): boolean {
  return inNode() && addressRoom(read) < memories * GUARDED_BYTES && hasGuardPages();
}

/** WebAssembly memory was refused for the limit on virtual memory. */
export class AddressLimitError extends RangeError {
  constructor(what: string, options?: ErrorOptions, read = readSystemFile) {
    super(
      `${what} needs WebAssembly, for which Node reserves ${showBytes(GUARDED_BYTES)} of virtual ` +
        `memory at a time, and the limit (ulimit -v) is ${showBytes(addressLimit(read))}. Start ` +
        `Node with ${NO_GUARD_PAGES}, on its command line or in NODE_OPTIONS, or raise the limit.`,
      options,
    );
  }
}

export const isAddressLimit = (error: unknown): error is AddressLimitError =>
  inNode() && error instanceof AddressLimitError;

/** The bytes that this process can still take without swapping. A browser does not tell. */
export function usableMemory(read = readSystemFile): number {
  return inNode()
    ? Math.min(os().freemem(), memoryRoom(read, 0).memory, addressRoom(read))
    : Infinity;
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
    if (inNode() && lacksRoomForWasm(1.5, read)) throw new AddressLimitError(what, { cause }, read);
    const limit = hasAddressLimit(read) ? ' under its limit (ulimit -v)' : '';
    throw refusal(`which the system refused${limit}`, { cause });
  }
}

export function showBytes(bytes: number): string {
  return bytes < 2 ** 30
    ? `${Math.round(bytes / 2 ** 20)} MiB`
    : `${(bytes / 2 ** 30).toFixed(2)} GiB`;
}
