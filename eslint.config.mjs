import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The rooms of src, from the top floor down. A room imports from its own floor and those below. */
const FLOORS = [
  ['apps'],
  ['node', 'worker'],
  ['layer', 'survey', 'estimator'],
  ['analysis', 'ops'],
  ['fit'],
  ['engines'],
  ['solvers'],
  ['io', 'features', 'model'],
  ['matrix', 'util'],
];

function limitImports(room, folder = room) {
  const floor = FLOORS.findIndex((rooms) => rooms.includes(room));
  const above = FLOORS.slice(0, floor).flat().join('|');
  const patterns = [
    {
      regex: `^(\\.\\./)+((${above})/|(index|core)\\.js$)`,
      message: 'Imports flow down the rooms: see docs/architecture.md.',
    },
  ];
  // The script-tag builds publish the entries as they are.
  const ignores = ['src/worker/script-tag/**'];
  if (!['node', 'apps/cli'].includes(folder)) {
    patterns.push({ group: ['node:*'], message: 'This code also runs in browsers.' });
  }
  const rules = { 'no-restricted-imports': ['error', { patterns }] };
  return { files: [`src/${folder}/**`], ignores, rules };
}

export default ts.config(
  { ignores: ['dist', 'out', 'coverage', '**/*.generated.ts'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  ...FLOORS.flat().map((room) => limitImports(room)),
  limitImports('apps', 'apps/cli'),
  {
    files: ['test/**', 'jest.config.js'],
    languageOptions: { globals: globals.jest },
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-require-imports': 'off',
    },
  },
);
