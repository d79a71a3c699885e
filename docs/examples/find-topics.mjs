// Finds topics in the paragraphs of this manual, and the topics of a new sentence.
import { readdirSync, readFileSync } from 'node:fs';
import { NMF } from 'tfjs-nmf';
import { countWords, transpose } from 'tfjs-nmf/features';

const manual = new URL('..', import.meta.url);
const pages = readdirSync(manual).filter((name) => name.endsWith('.md'));
const paragraphs = pages.flatMap((name) =>
  readFileSync(new URL(name, manual), 'utf8').split('\n\n'),
);

const { matrix, recipe, featureNames } = countWords(paragraphs);
const nmf = await new NMF({ rank: 6, featureNames, recipe }).fit(transpose(matrix));
const sentence = countWords(['Which backend runs a fit on the GPU?'], recipe);
const { shares, topFeatures } = await nmf.explain(transpose(sentence.matrix), { top: 6 });
for (const [r, { distinctive }] of topFeatures.entries()) {
  console.log(shares.values[r].toFixed(2), distinctive.map(({ name }) => name).join(' '));
}
