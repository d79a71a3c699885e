// What a survey and its workers send each other. Matrices and outcomes are named by their contents
// and outlast the survey, so that another can reuse them.
import type { Redis } from 'ioredis';
import { createHash } from 'node:crypto';
import type { Outcome, Recipe, SurveyFit } from '../../survey/run.js';
import { bytesOf } from '../../util/bytes.js';
import { PREFIX, queueVersion } from '../queue/connect.js';
import { Payload } from '../queue/payload.js';
import type { PlainMatrix } from './plain-matrix.js';

/** How long a matrix and an outcome stay after their last use. */
const LIFETIME_S = 24 * 3600;

export const queueName = () => `survey-${queueVersion()}`;

export interface FitJob {
  matrix: Omit<PlainMatrix, 'buffer'> & { id: string };
  recipe: Recipe;
  run: SurveyFit;
}

function digest(...parts: (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest('hex').slice(0, 32);
}

export function matrixRef({ shape, nnz, buffer }: PlainMatrix): FitJob['matrix'] {
  return { id: digest(JSON.stringify([shape, nnz]), new Uint8Array(buffer)), shape, nnz };
}

/** Names a job and its outcome by all that decides the outcome. */
export function jobId(version: string, { matrix, recipe, run }: FitJob): string {
  const survey = digest(JSON.stringify([version, matrix.id, recipe]));
  return `${run.kind}-${run.rank}-${run.index}-${survey}`;
}

export const payloadsOf = (redis: Redis, job: FitJob) => ({
  matrix: new Payload(redis, `${PREFIX}:matrix:${job.matrix.id}`, LIFETIME_S),
  outcome: new Payload(redis, `${PREFIX}:result:${jobId(queueVersion(), job)}`, LIFETIME_S),
});

const ARRAYS = ['W', 'H', 'samples', 'features'] as const;

/** A line of JSON that has each array's length in its place, then the arrays' bytes. */
export function encodeOutcome(outcome: Outcome): Buffer {
  const lengths = Object.fromEntries(ARRAYS.map((name) => [name, outcome[name].length]));
  const header = Buffer.from(`${JSON.stringify({ ...outcome, ...lengths })}\n`);
  return Buffer.concat([header, ...ARRAYS.map((name) => bytesOf(outcome[name]))]);
}

export function decodeOutcome(bytes: Buffer): Outcome {
  const end = bytes.indexOf('\n');
  const outcome = JSON.parse(bytes.toString('utf8', 0, end));
  const values = new Float32Array(new Uint8Array(bytes.subarray(end + 1)).buffer);
  let at = 0;
  for (const name of ARRAYS) outcome[name] = values.subarray(at, (at += outcome[name]));
  return outcome;
}
