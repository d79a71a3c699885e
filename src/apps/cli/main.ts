#!/usr/bin/env node
import { packageVersion } from '../../node/installation.js';
import { reportFailure } from './shared/errors.js';
import { createProgram } from './program.js';

// A reader that leaves early, as `head` does, must not cost the user a fit.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

createProgram(packageVersion())
  .parseAsync()
  .catch((error) => (process.exitCode = reportFailure(error)));
