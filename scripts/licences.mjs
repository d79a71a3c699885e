// The licence notices of the packages in a bundle.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The folders of the packages that esbuild's metafile shows to be in the output. */
export function bundledPackages({ outputs }) {
  const inputs = Object.values(outputs).flatMap((output) => Object.entries(output.inputs));
  const folders = inputs
    .filter(([path, { bytesInOutput }]) => bytesInOutput > 0 && !path.startsWith('(disabled)'))
    .flatMap(([path]) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return [...new Set(folders)].sort();
}

export function packageTitle(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return `${name} ${version} (${license})`;
}

export function licenceText(folder) {
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const files = readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (!/^(licen[cs]e|notice|copying)/i.test(entry.name)) return [];
    if (!entry.isDirectory()) return [entry.name];
    return readdirSync(join(folder, entry.name)).map((name) => join(entry.name, name));
  });
  if (files.length > 0) return files.map(read).join('\n');
  // TF.js keeps its notice at the top of each source, and some packages in their README.
  const text = folder.includes('@tensorflow')
    ? /\/\*\*[^]*?\*\//.exec(read('dist/index.js'))
    : /^#* *licen[cs]e\b[^]*/im.exec(read('README.md'));
  if (!text) throw new Error(`${folder} is bundled, but has no licence text.`);
  return text[0];
}
