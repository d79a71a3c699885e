// Each folder here is named after the commit of a release, and holds what that release offered and
// wrote. Nothing in one ever changes. freeze.js makes the folder of a new release.
const fs = require('node:fs');
const { createHash } = require('node:crypto');
const { dirname, join, sep } = require('node:path');
const { gunzipSync } = require('node:zlib');

const RELEASES = ['747a1fd', '99507dc'];

const pathOf = (...parts) => join(__dirname, ...parts);
const read = (...parts) => fs.readFileSync(pathOf(...parts));

/** `[release, contents]` for each release that has this JSON file. */
const frozen = (name) =>
  RELEASES.filter((release) => fs.existsSync(pathOf(release, name))).map((release) => [
    release,
    JSON.parse(read(release, name)),
  ]);

const listFiles = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => fs.statSync(join(folder, name)).isFile())
    .map((name) => name.replaceAll(sep, '/'))
    .sort();

const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** The digest of each file in or below a folder. */
const digestsOf = (folder) =>
  Object.fromEntries(
    listFiles(folder).map((name) => [name, digest(fs.readFileSync(join(folder, name)))]),
  );

/** Copies a frozen folder to where a test may write, and unpacks the files that are gzipped. */
function thaw(folder, to) {
  for (const name of listFiles(folder)) {
    const [bytes, path] = [
      fs.readFileSync(join(folder, name)),
      join(to, name.replace(/\.gz$/, '')),
    ];
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, name.endsWith('.gz') ? gunzipSync(bytes) : bytes);
  }
}

/** A value as JSON holds it, with lists in place of typed arrays. */
const plain = (value) =>
  JSON.parse(JSON.stringify(value, (_, it) => (ArrayBuffer.isView(it) ? [...it] : it)));

/** A stream of several groups of samples, from a few. */
const lengthen = (X) =>
  Array.from({ length: 2100 }, (_, t) => X[t % X.length].map((x, n) => x + ((t * (n + 1)) % 5)));

/** The numbers in a CSV file that has names in its first row and column. */
const readNumbers = (path) =>
  fs
    .readFileSync(path, 'utf8')
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(',').slice(1).map(Number));

/** The features that a recipe makes of a frozen sound, text or picture. */
async function prepare(features, recipe, path) {
  const bytes = fs.readFileSync(path);
  if (recipe.kind === 'sound') return features.spectrogram(features.decodeWav(bytes), recipe);
  if (recipe.kind === 'text') return features.countWords(`${bytes}`.trim().split('\n'), recipe);
  return features.pixels([await features.decodePicture(bytes)], recipe);
}

module.exports = {
  ...{ RELEASES, digest, digestsOf, frozen, lengthen, listFiles },
  ...{ pathOf, plain, prepare, read, readNumbers, thaw },
};
