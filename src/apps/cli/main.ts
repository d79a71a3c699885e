#!/usr/bin/env node
import { packageVersion } from '../../node/installation.js';
import { reportFailure } from './shared/errors.js';
import { createProgram } from './program.js';
import { followLauncher, relaunchIfLimited } from './relaunch.js';

// A reader that leaves early, as `head` does, must not cost the user a fit.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

if (!relaunchIfLimited()) {
  followLauncher();
  createProgram(packageVersion())
    .parseAsync()
    .catch((error) => (process.exitCode = reportFailure(error)));
}
