import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { launchChromium } from '../../support/environment.js';
import { openPage, ROOT } from '../../support/browser.js';

export const CLI = join(ROOT, 'dist/cjs/apps/cli/main.js');

/** Runs `tfjs-nmf studio` on a free port. */
export async function startStudio() {
  const child = spawn(process.execPath, [CLI, 'studio', '--port', '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [line] = await Promise.race([once(child.stdout, 'data'), once(child, 'exit')]);
  return { url: /http:\S+/.exec(String(line))[0], stop: () => child.kill() };
}

export const file = (name: string, contents: string | Buffer) => ({
  name,
  mimeType: 'application/octet-stream',
  buffer: Buffer.from(contents),
});

/** Opens the studio for a suite's tests, and gives the things a user does there. */
export function useStudio(flags: string[] = []) {
  let browser, server;
  const studio = {
    page: undefined,
    text: (selector: string) => studio.page.textContent(selector),
    /** Waits for reading and fitting to end. */
    settle: () => studio.page.waitForSelector('#status:not(:text("…"))'),
    async click(selector: string) {
      await studio.page.click(selector);
      await studio.settle();
    },
    async choose(files, input = '#files') {
      await studio.page.setInputFiles(input, files);
      await studio.settle();
    },
    async fit(rank: number) {
      await studio.page.fill('#rank', String(rank));
      await studio.click('#fit');
    },
    async download(selector: string): Promise<Buffer> {
      const { page } = studio;
      const [download] = await Promise.all([page.waitForEvent('download'), page.click(selector)]);
      return readFileSync(await download.path());
    },
    /** The names listed in each part. */
    terms: (): Promise<string[][]> =>
      studio.page.$$eval('.terms', (lists) =>
        lists.map((list) => [...list.children].map((item) => item.textContent)),
      ),
  };
  beforeAll(async () => {
    [browser, server] = await Promise.all([launchChromium(flags), startStudio()]);
    studio.page = await openPage(browser, server.url, { reducedMotion: 'reduce' });
    await studio.settle();
  });
  afterEach(() => expect(studio.page.faults.splice(0)).toEqual([]));
  afterAll(async () => {
    server?.stop();
    await browser?.close();
  });
  return studio;
}
