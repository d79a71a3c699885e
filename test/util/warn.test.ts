import { factorize } from '../../src/index.js';
import { diagnose, phrase } from '../../src/util/warn.js';

test('a warning has a code and details beside its message, in the result and the listeners', async () => {
  const [onWarning, onDiagnostic] = [jest.fn(), jest.fn()];
  const options = { rank: 1, l1H: 1, maxIterations: 2, onWarning, onDiagnostic };
  const { warnings, diagnostics, dispose } = await factorize([[1, 2]], options);
  dispose();
  expect(diagnostics).toMatchObject([
    { code: 'one-sided-penalty', details: { penalized: 'H' }, message: warnings[0] },
    { code: 'not-converged', details: { maxIterations: 2 }, message: warnings[1] },
  ]);
  expect(onWarning.mock.calls).toEqual(warnings.map((message) => [message]));
  expect(onDiagnostic.mock.calls).toEqual(diagnostics.map((diagnostic) => [diagnostic]));
});

test('a front end names options and lines its own way, after cloning too', () => {
  const it = diagnose('x', {}, { option: 'l1W' }, ' kills ', { kind: 'component', list: [0, 2] });
  expect(it.message).toBe('l1W kills 0, 2');
  const terms = {
    option: (name) => `--${name}`,
    lines: (_, list) => list.map((r) => 'abc'[r]).join(),
  };
  expect(phrase(structuredClone(it), terms)).toBe('--l1W kills a,c');
});
