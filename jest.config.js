const { availableParallelism } = require('node:os');

/** @type {import('jest').Config} */
module.exports = {
  roots: ['<rootDir>/src', '<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  transform: {
    '\\.ts$': [
      'ts-jest',
      {
        tsconfig: { module: 'commonjs', moduleResolution: 'node', rootDir: '.' },
        diagnostics: false,
      },
    ],
  },
  // Sources import './x.js', as ES modules must; the file on disk is x.ts.
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  setupFiles: ['<rootDir>/test/support/setup.ts'],
  testTimeout: 120_000,
  // A worker with nothing left open still has to free a TF.js for each file that it ran, and Dawn.
  // On busy cores that outlasts the default half second. A true leak never ends, so it still shows.
  workerGracefulExitTimeout: 20_000,
  // Jest's own default runs one file at a time on two cores.
  maxWorkers: Math.max(2, Math.floor(availableParallelism() / 2)),
};
