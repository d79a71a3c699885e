import type { Redis } from 'ioredis';
import { crc32 } from 'node:zlib';

/** Under the least that a server's `proto-max-bulk-len` can be. */
const CHUNK_BYTES = 2 ** 19;
/** How many chunks are on their way at a time. */
const WINDOW = 8;

type Field = [name: string, value: Buffer | string];
export type Allocate = (length: number) => ArrayBufferLike;

/** With a new buffer for each payload, V8 spends longer collecting than the sending takes. */
export function reusableBuffer(): Allocate {
  let buffer = new ArrayBuffer(0);
  return (length) => (buffer.byteLength < length ? (buffer = new ArrayBuffer(length)) : buffer);
}

export class MissingPayloadError extends Error {}

/**
 * Bytes of any size, as fields of the hash at `key`, which stays for `lifetime` seconds after a
 * write or an `exists`. The field `name` has their length and checksum, and is written last.
 */
export class Payload {
  /** The fields of the chunks, as last seen. */
  private chunks: string[] = [];

  constructor(
    private readonly redis: Redis,
    private readonly key: string,
    private readonly lifetime: number,
    readonly name = 'all',
  ) {}

  async exists(): Promise<boolean> {
    const { redis, key, lifetime, name } = this;
    const [header] = await Promise.all([redis.hget(key, name), redis.expire(key, lifetime)]);
    if (header) this.setLength(parseInt(header));
    return header !== null;
  }

  async put(bytes: Uint8Array): Promise<void> {
    const { redis, key, lifetime, name } = this;
    const whole = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const chunkAt = (k: number) => whole.subarray(k * CHUNK_BYTES, (k + 1) * CHUNK_BYTES);
    const fields: Field[] = this.setLength(whole.length).map((field, k) => [field, chunkAt(k)]);
    let checksum = 0;
    do {
      const window = fields.splice(0, WINDOW);
      for (const [, chunk] of window) checksum = crc32(chunk, checksum);
      if (fields.length === 0) window.push([name, `${whole.length} ${checksum}`]);
      await Promise.all([redis.hset(key, ...window.flat()), redis.expire(key, lifetime)]);
    } while (fields.length > 0);
  }

  /** The bytes, at the start of what `allocate` gives, or nothing if any of them are missing. */
  async get(allocate: Allocate = (length) => new ArrayBuffer(length)): Promise<Buffer | undefined> {
    const read = (...fields: string[]) => this.redis.hmgetBuffer(this.key, ...fields);
    const [header, first] = await read(this.name, `${this.name}:0`);
    if (!header) return undefined;
    const [length, expected] = header.toString().split(' ').map(Number);
    const bytes = Buffer.from(allocate(length), 0, length);
    const fields = this.setLength(length).slice(1);
    let [at, checksum] = [0, 0];
    for (let window = [first]; ; window = await read(...fields.splice(0, WINDOW))) {
      for (const chunk of window) {
        // An eviction in the middle of `put` leaves a header, which must not pass for the whole.
        if (!chunk) return void this.remove();
        at += chunk.copy(bytes, at);
        checksum = crc32(chunk, checksum);
      }
      if (fields.length === 0) break;
    }
    if (at === length && checksum === expected) return bytes;
    this.remove();
    throw new Error('Data in Redis did not match its checksum, and was dropped. Run this again.');
  }

  async getOrThrow(allocate?: Allocate): Promise<Buffer> {
    return (await this.get(allocate)) ?? Promise.reject(new MissingPayloadError());
  }

  /** Nothing waits for this: what it misses goes with the whole hash. */
  remove(): void {
    this.redis.hdel(this.key, this.name, ...this.chunks).catch(() => {});
  }

  private setLength(bytes: number): string[] {
    const length = Math.ceil(bytes / CHUNK_BYTES);
    return (this.chunks = Array.from({ length }, (_, k) => `${this.name}:${k}`));
  }
}
