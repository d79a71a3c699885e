// In the script-tag builds, each package is a module that lies beside the script.
// `currentScript` is only set while the script first runs.
const ownUrl = (globalThis.document?.currentScript as HTMLScriptElement | null)?.src;

const beside = (name: string) => () =>
  import(new URL(`reader-${name}.js`, ownUrl || location.href).href).then(({ load }) => load());

export const loadHdf5 = beside('hdf5');
export const loadXlsx = beside('xlsx');
export const loadParquet = beside('parquet');
