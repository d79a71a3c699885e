import { Option, type Command } from 'commander';
import { hideUrls, parseAddress, type Address } from '../../../node/queue/address.js';
import { UsageError } from './errors.js';

export const QUEUE_VARIABLE = 'TFJS_NMF_QUEUE';

/** Keeps a mistyped command line from echoing the URL's password. */
function hidePasswords(command: Command): Command {
  // The program itself complains if the flag comes before the name of the command.
  for (const each of [command, command.parent]) {
    each?.configureOutput({ outputError: (text, write) => write(hideUrls(text)) });
  }
  return command;
}

export function addQueueFlag(command: Command, help: string): Command {
  return hidePasswords(command).addOption(new Option('--queue <url>', help).env(QUEUE_VARIABLE));
}

/** The variable alone sends no fit to the queue, as small ones are faster without. */
export function addFitQueueFlag(command: Command): Command {
  const help = `spread the fit over the workers of a Redis server (without a URL: ${QUEUE_VARIABLE})`;
  const option = new Option('--queue [url]', help).helpGroup('Options:');
  return hidePasswords(command)
    .addOption(option)
    .hook('preAction', () => {
      const given = command.getOptionValue('queue');
      if (given === undefined) return;
      const url = given === true ? process.env[QUEUE_VARIABLE] : given;
      if (!url)
        throw new UsageError(`--queue needs a URL like redis://host, or ${QUEUE_VARIABLE}.`);
      queueAddress(url);
      command.setOptionValue('queue', url);
    });
}

export function queueAddress(url: string): Address {
  try {
    return parseAddress(url);
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}
