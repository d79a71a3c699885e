import { shareThread } from '../../util/yield.js';
import type { FromJob, Job, Path, ToJob } from '../protocol.js';
import { unpack } from '../unpack.js';
import { TASKS, type Context } from './tasks.js';

/** The worker's side of one job. */
export async function serveJob(job: Job, port: MessagePort): Promise<void> {
  const controller = new AbortController();
  if (job.aborted) controller.abort();
  const send = (message: FromJob) => port.postMessage(message);
  const waiting = new Map<number, (value?: unknown) => void>();
  let [calls, left] = [0, false];

  const { options, data, model } = job;
  const context: Context = { options, model, data: data && unpack(data) };
  port.onmessage = async ({ data: message }: MessageEvent<ToJob>) => {
    if (message.type === 'return') waiting.get(message.id)!(message.value);
    else if (message.type === 'factors') send({ type: 'factors', value: await context.factors!() });
    else controller.abort();
    if (message.type !== 'leave') return;
    left = true;
    waiting.forEach((resolve) => resolve());
  };

  const remote = (callback: number) => async (argument: unknown) => {
    if (left) return shareThread();
    const id = calls++;
    send({ type: 'call', id, callback, argument });
    return new Promise((resolve) => waiting.set(id, resolve)).finally(() => waiting.delete(id));
  };
  const put = ([name, member]: Path, value: unknown) => {
    if (member) Reflect.set(options[name] as object, member, value);
    else options[name] = value;
  };

  try {
    job.matrices.forEach(([path, parcel]) => put(path, unpack(parcel)));
    job.callbacks.forEach((path, callback) => put(path, remote(callback)));
    options.signal = controller.signal;
    send({ type: 'done', value: await TASKS[job.task](context) });
  } catch (error) {
    // The page has the reason for an abort.
    send({ type: 'error', value: error === controller.signal.reason ? undefined : error });
  }
}
