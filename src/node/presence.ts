// Tells whether the process that owns a file still runs. A host name and a process number cannot,
// in containers. So the owner listens on a socket beside the file, which the kernel closes for it.
import { closeSync, openSync, readFileSync, statSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { hostname } from 'node:os';
import { basename, dirname } from 'node:path';
import { crc32 } from 'node:zlib';

/** The longest path of a socket on every system. A longer one may be cut short in silence. */
const LONGEST_PATH = 100;

/** A socket answers only on the kernel, and through the mount, on which it was made. */
export function placeOf(folder: string): string {
  const attempt = (read: () => unknown) => {
    try {
      return String(read());
    } catch {
      return hostname();
    }
  };
  const kernel = attempt(() => readFileSync('/proc/sys/kernel/random/boot_id'));
  return crc32(`${kernel} ${attempt(() => statSync(folder).dev)}`).toString(16);
}

/** A short address for the socket at `path`, which holds until `release`. */
function addressOf(path: string) {
  if (process.platform === 'linux') {
    const folder = openSync(dirname(path), 'r');
    return {
      address: `/proc/self/fd/${folder}/${basename(path)}`,
      release: () => closeSync(folder),
    };
  }
  if (process.platform === 'win32' || Buffer.byteLength(path) > LONGEST_PATH) {
    throw new Error('No socket can lie there.');
  }
  return { address: path, release() {} };
}

/** Listens at `path`, if the file system allows that, until the function that it gives is called. */
export async function showPresence(path: string): Promise<() => void> {
  try {
    const { address, release } = addressOf(path);
    const server = createServer((socket) => socket.destroy()).unref();
    await new Promise((done) => {
      server.on('error', done).listen({ path: address, exclusive: true }, () => done(undefined));
    });
    return () => {
      server.close();
      release();
    };
  } catch {
    return () => {};
  }
}

/** Whether a process listens at `path`. Undefined if that cannot be told. */
export async function isPresent(path: string): Promise<boolean | undefined> {
  try {
    const { address, release } = addressOf(path);
    return await new Promise<boolean | undefined>((done) => {
      const socket = connect(address, () => done(!!socket.destroy()));
      socket.on('error', ({ code }: NodeJS.ErrnoException) =>
        // A stopped process lets its queue of callers fill.
        done(code === 'ECONNREFUSED' ? false : code === 'EAGAIN' || undefined),
      );
    }).finally(release);
  } catch {
    return undefined;
  }
}
