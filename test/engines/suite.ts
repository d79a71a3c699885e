import { join } from 'node:path';
import { buildSync, type BuildOptions } from 'esbuild';
import { CASE_NAMES, runCase, type Kernels } from './conformance.js';

/** Declares a test for each case of the conformance suite, which `run` carries out. */
export function testConformance(kernels: Kernels[], run: typeof runCase = runCase): void {
  describe.each(kernels)('kernels: %s', (choice) => {
    test.each(CASE_NAMES)('%s', (name) => run(name, choice));
  });
}

/** One of this folder's files, with all that it imports. */
export function bundle(file: string, options: BuildOptions): string {
  const entryPoints = [join(__dirname, file)];
  return buildSync({ entryPoints, bundle: true, write: false, ...options }).outputFiles![0].text;
}
