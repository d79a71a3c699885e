// Opens an HDF5 file with h5wasm, which reads only the parts that are asked for.
import type { Group } from 'h5wasm';
import { withWasm } from '../../util/with-wasm.js';
import { cutShort, Unsupported } from '../messages.js';
import { loadHdf5 } from '../packages.js';
import type { SlicedFile } from '../types.js';
import { LZF } from './plugin.js';

/** What is used of Emscripten's file system. */
interface FileSystem {
  mkdirTree(path: string): void;
  writeFile(path: string, data: Uint8Array): void;
  unlink(path: string): void;
  lookupPath(path: string): { node: { usedBytes: number; stream_ops: object } };
}

async function start() {
  const { File, ready } = await loadHdf5();
  const module = await ready;
  const fs = module.FS as unknown as FileSystem;
  // Otherwise a failed read prints a trace and returns whatever was in memory.
  module.activate_throwing_error_handler();
  const [plugins] = module.get_plugin_search_paths();
  fs.mkdirTree(plugins);
  fs.writeFile(
    `${plugins}/libH5Zlzf.so`,
    Uint8Array.from(atob(LZF), (it) => it.charCodeAt(0)),
  );
  return { File, fs };
}

let started: ReturnType<typeof start> | undefined;

/** Makes an empty file of the module's memory stand for `file`. */
function mount(fs: FileSystem, { size, read }: SlicedFile): string {
  // Both of this package's builds may be loaded, and share the module.
  const path = `/${Math.random().toString(36).slice(2)}`;
  fs.writeFile(path, new Uint8Array());
  const { node } = fs.lookupPath(path);
  node.usedBytes = size;
  node.stream_ops = {
    ...node.stream_ops,
    read(_: unknown, heap: Int8Array, offset: number, length: number, position: number) {
      const count = Math.max(0, Math.min(length, size - position));
      read(new Uint8Array(heap.buffer, heap.byteOffset + offset, count), position);
      return count;
    },
  };
  return path;
}

/** HDF5 reports its whole stack, and the innermost cause comes last. */
export function explain(name: string, error: unknown): unknown {
  const message = String((error as Error)?.message ?? error);
  if (message.startsWith(name)) return error;
  if (error instanceof Unsupported) return new Error(`${name} ${message}`);
  if (/^Float\d+ not supported/.test(message)) {
    return new Error(`${name} holds floats of a size that cannot be read; save it as float32.`);
  }
  const cause = [...message.matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? message.split('\n')[0];
  return Object.assign(cutShort(name, `it does not read as HDF5 (${cause})`), { cause: error });
}

/** Runs `use` on the file's root, and closes the file after it. */
export async function withHdf5<T>(
  file: SlicedFile,
  use: (root: Group) => T | Promise<T>,
): Promise<T> {
  const { File, fs } = await (started ??= withWasm(`Reading ${file.name}`, start).catch((error) => {
    started = undefined;
    throw error;
  }));
  const path = mount(fs, file);
  try {
    const root = new File(path, 'r');
    try {
      return await use(root);
    } finally {
      root.close();
    }
  } catch (error) {
    throw explain(file.name, error);
  } finally {
    fs.unlink(path);
  }
}
