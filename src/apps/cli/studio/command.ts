import { join } from 'node:path';
import type { Command } from 'commander';
import { wholeNumber } from '../../../util/option-checks.js';
import { numberFlag } from '../shared/flag-values.js';

const DEFAULT_PORT = 6630;

export function addStudioCommand(program: Command): void {
  program
    .command('studio')
    .description('serve a page that factorizes pictures, text, sound and tables in your browser')
    .option(
      '--port <number>',
      'the port on 127.0.0.1; 0 takes any free one',
      numberFlag(wholeNumber(0, 65535)),
      DEFAULT_PORT,
    )
    .action(async ({ port }: { port: number }) => {
      const { serveStudio } = await import('./server.js');
      const { url } = await serveStudio(join(__dirname, '../../../../browser'), port);
      console.log(`The studio is at ${url}`);
      console.log('Your data stays in the browser. Press Ctrl-C to stop.');
    });
}
