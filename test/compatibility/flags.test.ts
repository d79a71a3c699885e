import { CLI } from '../support/processes.js';
import { frozen } from './releases.js';
import { parserOf } from './surface.js';

/** For each command: what it requires, and each flag with every kind of value that it took. */
type Flags = Record<string, { required: string[]; uses: string[][] }>;

const releases: [string, Flags][] = frozen('flags.json');
const parse = parserOf(CLI);
// `fit --queue` without a value takes this. Nothing connects to it.
process.env.TFJS_NMF_QUEUE = 'redis://localhost';

describe.each(releases)('since %s', (_, flags) => {
  test.each(Object.keys(flags))('%s accepts every flag that it did', (name) => {
    const { required, uses } = flags[name];
    const operands = parse(name, required).args;
    for (const use of uses) {
      // FILE stands for a file that has to exist.
      const args = use.map((word) => word.replace('FILE', __filename));
      expect([use, parse(name, [...required, ...args]).args]).toEqual([use, operands]);
    }
  });
});

test('the defaults that scripts rely on stay', () => {
  const [[, flags]] = releases;
  const defaults = (name: string) => parse(name, flags[name].required).opts();
  const input = { missing: 'skip' };
  expect(defaults('fit')).toMatchObject({ ...input, out: 'nmf-fit' });
  expect(defaults('transform')).toMatchObject({ ...input, out: 'nmf-transform', absent: 'error' });
  expect(defaults('survey')).toMatchObject({ ...input, out: 'nmf-survey' });
  expect(defaults('studio')).toMatchObject({ port: 6630 });
});
