import { countWords } from '../../../features/text/count-words.js';
import { createRandom } from '../../../util/random.js';
import { datasetOf } from '../data/raw.js';
import type { Dataset } from '../data/types.js';
import { drawMixture } from './mixture.js';

const COUNT = 400;
const TOPICS = [
  'planet orbit star telescope moon galaxy comet gravity rocket light eclipse field',
  'oven butter garlic flour sauce onion simmer recipe pepper salt water plate',
  'goal match team coach league striker referee season score field play pitch',
  'melody chord guitar rhythm piano concert choir tempo score play pitch key',
  'soil seed compost roses prune bloom roots shade water light season weeds',
  'sail harbour tide anchor mast crew wind deck compass water salt knot',
].map((topic) => topic.split(' '));

export function notes(): Dataset {
  const random = createRandom(2);
  const documents = Array.from({ length: COUNT }, () => drawMixture(TOPICS, 40, random).join(' '));
  return {
    ...datasetOf('Sample: jumbled notes', countWords(documents)),
    columnNames: documents.map((_, k) => `note_${k + 1}`),
    description: `${COUNT} bags of words, each drawn from two of ${TOPICS.length} subjects`,
    rank: TOPICS.length,
  };
}
