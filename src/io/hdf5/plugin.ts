/** The lzf filter of h5wasm-plugins, in base 64. scripts/build-browser.mjs fills this module in. */
export declare const LZF: string;
