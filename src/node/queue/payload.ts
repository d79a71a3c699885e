// Bytes of any size, kept as fields of a Redis hash. The field `name` has their length and
// checksum, and is written last.
import type { Redis } from 'ioredis';
import { crc32 } from 'node:zlib';

/** Under the least that a server's `proto-max-bulk-len` can be. */
const CHUNK_BYTES = 2 ** 19;
/** How many chunks are on their way at a time. */
const WINDOW = 8;

/** A hash, and the seconds that it stays after a write. */
export interface RedisHash {
  redis: Redis;
  key: string;
  lifetime: number;
}

const chunkFields = (name: string, length: number) =>
  Array.from({ length: Math.ceil(length / CHUNK_BYTES) }, (_, k) => `${name}:${k}`);

export const fieldsOf = (name: string, length: number) => [name, ...chunkFields(name, length)];

export async function putBytes(
  { redis, key, lifetime }: RedisHash,
  name: string,
  bytes: Uint8Array,
) {
  const whole = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const fields: [string, Buffer | string][] = [];
  let checksum = 0;
  for (const [k, field] of chunkFields(name, whole.length).entries()) {
    fields.push([field, whole.subarray(k * CHUNK_BYTES, (k + 1) * CHUNK_BYTES)]);
  }
  do {
    const window = fields.splice(0, WINDOW);
    for (const [, chunk] of window) checksum = crc32(chunk, checksum);
    if (fields.length === 0) window.push([name, `${whole.length} ${checksum}`]);
    await Promise.all([redis.hset(key, ...window.flat()), redis.expire(key, lifetime)]);
  } while (fields.length > 0);
}

/** The bytes, at the start of what `allocate` gives, or nothing if any of them are missing. */
export async function getBytes(
  { redis, key }: RedisHash,
  name: string,
  allocate = (length: number): ArrayBufferLike => new ArrayBuffer(length),
): Promise<Buffer | undefined> {
  const [header, first] = await redis.hmgetBuffer(key, name, `${name}:0`);
  if (!header) return undefined;
  const [length, expected] = header.toString().split(' ').map(Number);
  const bytes = Buffer.from(allocate(length), 0, length);
  const fields = chunkFields(name, length).slice(1);
  let [at, checksum] = [0, 0];
  for (let window = [first]; ; window = await redis.hmgetBuffer(key, ...fields.splice(0, WINDOW))) {
    for (const chunk of window) {
      if (!chunk) return undefined;
      at += chunk.copy(bytes, at);
      checksum = crc32(chunk, checksum);
    }
    if (fields.length === 0) break;
  }
  if (at === length && checksum === expected) return bytes;
  await redis.hdel(key, name);
  throw new Error('Data in Redis did not match its checksum, and was dropped. Run this again.');
}
