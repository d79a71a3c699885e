import { Worker } from 'node:worker_threads';
import type { Outcome, Recipe, SurveyFit } from '../../survey/run.js';
import { CODE_RANGE_MB } from '../../util/address-space.js';
import { requireHere } from '../installation.js';
import type { PlainMatrix } from './plain-matrix.js';

export interface Task {
  matrix: PlainMatrix;
  recipe: Recipe;
  run: SurveyFit;
  threads: number;
}

export type Reply = { outcome: Outcome } | { error: unknown };

/** Does each task in a thread: an idle one, or else a new one. The caller limits how many. */
export class Pool {
  private readonly threads = new Set<Worker>();
  private readonly idle = new Set<Worker>();
  private closed = false;

  async run(task: Task): Promise<Outcome> {
    if (this.closed) throw new Error('The survey threads have been stopped.');
    const [thread = this.start()] = this.idle;
    this.idle.delete(thread);
    const reply = await ask(thread, task);
    this.idle.add(thread);
    if ('error' in reply) throw reply.error;
    return reply.outcome;
  }

  /** Ends the threads at once. Tasks under way reject. */
  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.threads].map((thread) => thread.terminate()));
  }

  private start(): Worker {
    // The parent's flags, such as --input-type, may not suit a script file.
    const thread = new Worker(requireHere.resolve('./survey/thread.js'), {
      execArgv: [],
      resourceLimits: { codeRangeSizeMb: CODE_RANGE_MB },
    });
    this.threads.add(thread);
    // An error is followed by an exit, and matters only to a task under way.
    thread.on('error', () => {});
    thread.on('exit', () => {
      this.threads.delete(thread);
      this.idle.delete(thread);
    });
    return thread;
  }
}

function ask(thread: Worker, task: Task): Promise<Reply> {
  return new Promise((resolve, reject) => {
    let cause: Error | undefined;
    const onError = (error: Error) => (cause = error);
    const onExit = (code: number) => {
      const why = cause?.message ?? `it exited with code ${code}`;
      const advice = 'If memory ran out, use fewer workers.';
      reject(new Error(`A survey thread died at rank ${task.run.rank} (${why}). ${advice}`));
    };
    thread.on('error', onError).on('exit', onExit);
    thread.once('message', (reply: Reply) => {
      thread.off('error', onError).off('exit', onExit);
      resolve(reply);
    });
    thread.postMessage(task);
  });
}
