import { createRandom } from '../../../util/random.js';
import type { Dataset } from '../data/types.js';
import { drawMixture } from './mixture.js';

const COUNT = 300;
const ERRANDS = [
  'Coffee,Milk,Bread,Orange juice,Oats,Jam,Eggs,Butter',
  'Flour,Sugar,Butter,Eggs,Chocolate,Vanilla,Yeast,Milk',
  'Sausages,Charcoal,Buns,Mustard,Lemonade,Corn,Tomatoes,Paper towels',
  'Sponges,Soap,Bin bags,Paper towels,Gloves,Vinegar,Bleach,Brushes',
].map((errand) => errand.split(','));

export function baskets(): Dataset {
  const random = createRandom(3);
  const products = [...new Set(ERRANDS.flat())].sort();
  const values = new Float32Array(products.length * COUNT);
  for (let basket = 0; basket < COUNT; basket++) {
    for (const product of drawMixture(ERRANDS, 20, random)) {
      values[products.indexOf(product) * COUNT + basket]++;
    }
  }
  return {
    kind: 'table',
    title: 'Sample: shopping baskets',
    description: `Counts of ${products.length} products in ${COUNT} baskets, filled on ${ERRANDS.length} kinds of errand`,
    matrix: { shape: [products.length, COUNT], values },
    rank: ERRANDS.length,
    rowNames: products,
    columnNames: Array.from({ length: COUNT }, (_, k) => `basket_${k + 1}`),
  };
}
