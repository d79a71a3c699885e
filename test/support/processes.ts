import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const ROOT = join(__dirname, '../..');
export const CLI = join(ROOT, 'dist/cjs/apps/cli/main.js');

/** A temporary folder, and processes in it that end with the test file at the latest. */
export function workspace() {
  const folder = mkdtempSync(join(tmpdir(), 'nmf-survey-'));
  const started: ReturnType<typeof start>[] = [];
  afterAll(async () => {
    await Promise.all(started.map((each) => each.stop()));
    rmSync(folder, { recursive: true, force: true });
  });

  function start(command: string, args: string[], env = {}, cwd = folder) {
    const child = spawn(command, args, {
      cwd,
      env: { ...process.env, TFJS_NMF_QUEUE: undefined, ...env },
    });
    const output = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
    const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
    const text = () => output.stdout + output.stderr;
    const handle = {
      child,
      ended,
      text,
      stop: (signal: NodeJS.Signals = 'SIGKILL') => (child.kill(signal), ended),
      async waitFor(pattern: RegExp) {
        for (let over = false; !pattern.test(text());) {
          if (over) throw new Error(`The process ended without ${pattern}:\n${text()}`);
          const more = new Promise((resolve) => setTimeout(resolve, 10, false));
          over = Boolean(await Promise.race([ended, more]));
        }
      },
    };
    started.push(handle);
    return handle;
  }

  return {
    start,
    cli: (args: string[], env = {}) => start(process.execPath, [CLI, ...args], env),
    path: (name: string) => join(folder, name),
    writeCsv: (name: string, rows: unknown[][]) =>
      writeFileSync(join(folder, name), rows.join('\n')),
  };
}

/** A loopback port that was ours a moment ago, and on which nothing listens now. */
export async function closedPort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  await new Promise((resolve) => server.close(resolve));
  return port;
}
