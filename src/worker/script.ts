import type { FindScript } from './types.js';

/**
 * The worker's script. A bundler gets the script as a string in a lazy chunk, which
 * works with no configuration; the script-tag builds swap this file for ./script-beside.ts.
 */
export const findScript: FindScript = async (backend) => {
  const { SOURCE } = await (backend === 'webgpu'
    ? import('./source-webgpu.js')
    : import('./source-cpu.js'));
  return { source: new Blob([SOURCE], { type: 'text/javascript' }) };
};
