import { AddressLimitError, hasAddressLimit, lacksRoomForWasm } from './machine.js';

/** The pages that V8 reserves for a package at first, and those that it allows by default. */
const PAGES = { first: 1024, most: 65536 };
let starting = 0;

const allowPages = (pages: number) =>
  process.getBuiltinModule('node:v8').setFlagsFromString(`--wasm-max-mem-pages=${pages}`);

/**
 * Starts a package that runs as WebAssembly. Under a limit on virtual memory, V8 would reserve nearly
 * all that is left for the package to grow in, so it is given little: it can still grow, by copying.
 */
export async function withWasm<T>(what: string, start: () => Promise<T>): Promise<T> {
  if (!hasAddressLimit()) return start();
  starting++;
  allowPages(PAGES.first);
  try {
    return await start();
  } catch (cause) {
    throw lacksRoomForWasm(1.5) ? new AddressLimitError(what, { cause }) : cause;
  } finally {
    if (--starting === 0) allowPages(PAGES.most);
  }
}
