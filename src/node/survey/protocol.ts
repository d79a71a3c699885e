import type { Redis } from 'ioredis';
import { createHash } from 'node:crypto';
import type { Outcome, Recipe, Run } from '../../survey/run.js';
import { bytesOf } from '../../util/bytes.js';
import { sharedBuffer, type PlainMatrix } from './plain-matrix.js';
import { getBytes, putBytes, type RedisHash } from '../queue/payload.js';

// Matrices and outcomes are large and binary, so they have keys of their own and jobs only name
// them. No key is written without a lifetime.

/** Every key starts with this. */
export const PREFIX = 'tfjs-nmf';
/** How long a matrix and an outcome stay after their last use. */
const LIFETIME_S = 24 * 3600;
/** The name of the one thing on each hash. */
const WHOLE = 'all';

/** A matrix in the store, named by its contents. */
export interface MatrixRef extends Omit<PlainMatrix, 'buffer'> {
  id: string;
  bytes: number;
}

export interface JobData {
  matrix: MatrixRef;
  recipe: Recipe;
  run: Run;
}

function digest(...parts: (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest('hex').slice(0, 32);
}

export function matrixRef({ shape, nnz, buffer }: PlainMatrix): MatrixRef {
  const id = digest(JSON.stringify([shape, nnz]), new Uint8Array(buffer));
  return { id, shape, nnz, bytes: buffer.byteLength };
}

/** Names a job and its outcome by all that decides the outcome. */
export function jobId(version: string, { matrix, recipe, run }: JobData): string {
  const survey = digest(JSON.stringify([version, matrix.id, recipe]));
  return `${run.kind}-${run.rank}-${run.index}-${survey}`;
}

function hash(redis: Redis, kind: 'matrix' | 'result', id: string): RedisHash {
  return { redis, key: `${PREFIX}:${kind}:${id}`, lifetime: LIFETIME_S };
}

/** Whether it is stored whole. Asking renews its lifetime. */
async function isKept({ redis, key, lifetime }: RedisHash): Promise<boolean> {
  const [isWhole] = await Promise.all([redis.hexists(key, WHOLE), redis.expire(key, lifetime)]);
  return isWhole > 0;
}

/** Uploads a matrix, unless the server has it. */
export async function keepMatrix(redis: Redis, { id }: MatrixRef, buffer: SharedArrayBuffer) {
  const place = hash(redis, 'matrix', id);
  if (!(await isKept(place))) await putBytes(place, WHOLE, new Uint8Array(buffer));
}

export async function fetchMatrix(redis: Redis, ref: MatrixRef): Promise<PlainMatrix> {
  const bytes = await getBytes(hash(redis, 'matrix', ref.id), WHOLE, sharedBuffer);
  if (bytes?.length !== ref.bytes) throw new Error('The matrix is no longer in Redis.');
  return { shape: ref.shape, nnz: ref.nnz, buffer: bytes.buffer as SharedArrayBuffer };
}

/** Which of these outcomes are stored. */
export function hasOutcomes(redis: Redis, ids: string[]): Promise<boolean[]> {
  return Promise.all(ids.map((id) => isKept(hash(redis, 'result', id))));
}

const ARRAYS = ['W', 'H', 'samples', 'features'] as const;

/** Stores a line of JSON that has each array's length in its place, then the arrays' bytes. */
export async function putOutcome(redis: Redis, id: string, outcome: Outcome) {
  const lengths = Object.fromEntries(ARRAYS.map((name) => [name, outcome[name].length]));
  const header = Buffer.from(`${JSON.stringify({ ...outcome, ...lengths })}\n`);
  const arrays = ARRAYS.map((name) => bytesOf(outcome[name]));
  await putBytes(hash(redis, 'result', id), WHOLE, Buffer.concat([header, ...arrays]));
}

export async function getOutcome(redis: Redis, id: string): Promise<Outcome | undefined> {
  const bytes = await getBytes(hash(redis, 'result', id), WHOLE);
  if (!bytes) return undefined;
  const end = bytes.indexOf('\n');
  const outcome = JSON.parse(bytes.toString('utf8', 0, end));
  const values = new Float32Array(new Uint8Array(bytes.subarray(end + 1)).buffer);
  let at = 0;
  for (const name of ARRAYS) outcome[name] = values.subarray(at, (at += outcome[name]));
  return outcome;
}
