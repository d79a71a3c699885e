import * as library from '../../index.js';
import * as worker from '../index.js';
import { serve } from '../thread/serve.js';
import { publish } from './global.js';

publish({ ...library, ...worker });
// Asked for by ./host.ts, when this script runs as the worker.
if ('serveNmf' in globalThis) Object.assign(globalThis, { serveNmf: serve });
