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
  ['options'],
  ['objective'],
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

/** A loss is asked for its traits, and a penalty for its terms. Only their own files know more. */
const COMPARISON = 'BinaryExpression[operator=/^([<>]=?|[=!]==?)$/]';
const BETA = '/^(beta|degree|loss)$/';
const NAMED = [
  `[name=${BETA}]`,
  `[property.name=${BETA}]`,
  '[object.name=loss][property.name=name]',
];
const ASKS_FOR_BETA = [
  ...NAMED.flatMap((test) => [
    `${COMPARISON}[right.type=Literal] > ${test}.left`,
    `${COMPARISON}[left.type=Literal] > ${test}.right`,
    `SwitchStatement > ${test}.discriminant`,
  ]),
  'TemplateElement[value.raw=/beta [<>=!]/]',
].map((selector) => ({ selector, message: 'Ask the loss for a trait: see src/objective/losses.' }));
const NAMES_A_PENALTY = {
  selector: 'Identifier[name=/^l[12][WH]$/]',
  message: "Ask the objective for its penalties' terms: see src/objective/objective.ts.",
};
/** The options' rows, the losses, and the formulas of the β-divergence in the fused kernels. */
const KNOWS_BETA = ['src/options/table.ts', 'src/objective/losses/**', 'src/engines/**/beta.ts'];

export default ts.config(
  { ignores: ['dist', 'out', 'coverage', '**/*.generated.ts'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  ...FLOORS.flat().map((room) => limitImports(room)),
  limitImports('apps', 'apps/cli'),
  {
    files: ['src/**'],
    ignores: KNOWS_BETA,
    rules: { 'no-restricted-syntax': ['error', ...ASKS_FOR_BETA] },
  },
  {
    files: ['src/{solvers,engines,fit,analysis,estimator,survey,model,node,worker}/**'],
    ignores: KNOWS_BETA,
    rules: { 'no-restricted-syntax': ['error', ...ASKS_FOR_BETA, NAMES_A_PENALTY] },
  },
  {
    files: ['test/**', 'jest.config.js', 'scripts/bench/*.cjs'],
    languageOptions: { globals: globals.jest },
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-require-imports': 'off',
    },
  },
);
