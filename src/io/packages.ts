// The large packages behind some formats, each loaded when a file first needs it. Most are ES
// modules only, so scripts/build-browser.mjs keeps these imports as they are in the CommonJS build.
// The script-tag builds swap this file for ./packages-beside.ts.

export const loadHdf5 = () => import('h5wasm');

export const loadXlsx = () => import('read-excel-file/universal');

export const loadParquet = async () => {
  const [{ parquetMetadataAsync, parquetRead, parquetSchema }, { compressors }] = await Promise.all(
    [import('hyparquet'), import('hyparquet-compressors')],
  );
  return { parquetMetadataAsync, parquetRead, parquetSchema, compressors };
};
