import { createProgram } from '../../src/apps/cli/program.js';

/** For each command: what it requires, and each flag with every kind of value that it took. */
const frozen: Record<
  string,
  { required: string[]; uses: string[][] }
> = require('./747a1fd/flags.json');

function parse(name: string, args: string[]) {
  const program = createProgram('0.0.0');
  const command = program.commands.find((it) => it.name() === name);
  command.configureOutput({ writeErr() {} }).action(() => {});
  program.parse([name, ...args], { from: 'user' });
  return command;
}

test.each(Object.keys(frozen))('%s accepts every flag that it did', (name) => {
  const { required, uses } = frozen[name];
  const operands = parse(name, required).args;
  for (const use of uses)
    expect([use, parse(name, [...required, ...use]).args]).toEqual([use, operands]);
});

test('the defaults that scripts rely on stay', () => {
  const defaults = (name: string) => parse(name, frozen[name].required).opts();
  const input = { missing: 'skip' };
  expect(defaults('fit')).toMatchObject({ ...input, out: 'nmf-fit' });
  expect(defaults('transform')).toMatchObject({ ...input, out: 'nmf-transform', absent: 'error' });
  expect(defaults('survey')).toMatchObject({ ...input, out: 'nmf-survey' });
  expect(defaults('studio')).toMatchObject({ port: 6630 });
});
