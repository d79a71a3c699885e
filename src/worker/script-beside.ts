import type { FindScript } from './types.js';

// `currentScript` is only set while the script first runs.
const ownUrl = (globalThis.document?.currentScript as HTMLScriptElement | null)?.src;

/**
 * In the script-tag builds, the worker's script lies beside the library's. Under another name the
 * library may have been joined to a site's own code, which must not run in the worker.
 */
export const findScript: FindScript = async (backend, share) => {
  const base = new URL(ownUrl || location.href);
  return share && base.pathname.endsWith('/tfjs-nmf.min.js')
    ? { source: new URL(`host-${backend}.js`, base), library: base.href }
    : { source: new URL(`worker-${backend}.js`, base) };
};
