// The entry of host-cpu.js and host-webgpu.js, which give the library's script a global `tf`.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { bundle } from './bundle.mjs';

/** build-browser.mjs removes this folder when it is done. */
const FOLDER = 'dist/esm/worker/script-tag';

/** Writes the entries and gives their paths. Their `tf` has only the members that `library` may read. */
export async function hostEntry(library) {
  const { metafile } = await bundle(library, { tensorflow: 'global' });
  const sources = Object.keys(metafile.inputs).filter((path) => path.startsWith('src/'));
  const read = new Set(
    sources.flatMap((path) => readFileSync(path, 'utf8').match(/(?<=\btf\s*\.)\w+/g)),
  );
  const core = createRequire(import.meta.url)('@tensorflow/tfjs-core');
  const members = Object.keys(core).filter((name) => read.has(name));
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(
    `${FOLDER}/entry.js`,
    `import * as tf from '@tensorflow/tfjs-core';
    import '../../../../src/worker/script-tag/host.ts';
    globalThis.tf = { ${members.map((name) => `${name}: tf.${name}`)} };`,
  );
  const kernels = "import '../../../../src/worker/script-tag/webgpu.ts';";
  writeFileSync(`${FOLDER}/entry-webgpu.js`, `import './entry.js'; ${kernels}`);
  return { cpu: `${FOLDER}/entry.js`, webgpu: `${FOLDER}/entry-webgpu.js` };
}
