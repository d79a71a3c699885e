import { createRequire } from 'node:module';
import { callerFile } from '../util/caller-file.js';

/** Seeks from this package and not from the working folder, so peers share our copy of TF.js. */
export const requireHere = createRequire(callerFile());

export const packageVersion = (): string => requireHere('../../../package.json').version;
