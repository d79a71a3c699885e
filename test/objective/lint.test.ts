import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

test('the linter refuses code that asks for β or for a penalty by name', () => {
  const asked = ['beta < 1', '2 === p.beta', "p.loss !== 'kl'", "loss.name === 'kl'", 'p.l2H'];
  const input = [...asked, 'loss.usesGram'].map((it, k) => `export const a${k} = ${it};`);
  const root = join(__dirname, '../..');
  const eslint = join(root, 'node_modules/eslint/bin/eslint.js');
  const flags = ['--stdin', '--stdin-filename', 'src/fit/probe.ts', '--format', 'json'];
  const { stdout } = spawnSync(process.execPath, [eslint, ...flags], {
    cwd: root,
    input: input.join('\n'),
  });
  const [{ messages }] = JSON.parse(String(stdout));
  expect(messages.map(({ line }) => line)).toEqual([1, 2, 3, 4, 5]);
});
