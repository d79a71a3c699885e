import { completeNames, findComponents, freeNamesWarning } from '../../../analysis/known.js';
import { plural } from '../../../io/messages.js';
import { numbered } from '../../../io/write/csv.js';
import { selectLines } from '../../../matrix/storage.js';
import type { DenseMatrix } from '../../../matrix/types.js';
import { inDataOrder, onDataFeatures, readFactor } from '../shared/companions.js';
import type { Dataset } from '../shared/dataset.js';
import { UsageError } from '../shared/errors.js';
import type { FitFlags } from './flags.js';
import { ONE_START } from './start-flags.js';

export interface Start {
  rank: number;
  init?: { W?: DenseMatrix; H?: DenseMatrix };
  fixed: { W: number[]; H: number[] };
  componentNames: string[];
}

/** The rank, unless one is `asked` for, and the factors to start from or to keep. */
export async function readStart(data: Dataset, flags: FitFlags, asked?: number): Promise<Start> {
  const { initW, initH, use, restarts = 1 } = flags;
  const [W, H] = [await readFactor(initW, flags), await readFactor(initH, flags)];
  if (!W && !H) {
    const rank = asked!;
    return { rank, fixed: { W: [], H: [] }, componentNames: numbered('component', rank) };
  }

  const count = W?.matrix.shape[1] ?? H!.matrix.shape[0];
  if (H && H.matrix.shape[0] !== count) {
    throw new Error(
      `${initH} has ${plural(H.matrix.shape[0], 'component')}, but ${initW} has ${count}.`,
    );
  }
  const all = W?.columnNames ?? H?.rowNames ?? numbered('component', count);
  if (H?.rowNames?.some((name, r) => name !== all[r] && all.includes(name))) {
    throw new Error(`${initW} and ${initH} list their components in different orders.`);
  }
  const chosen = listed('--use', use ?? true, all);
  const rank = asked ?? chosen.length;
  if (chosen.length > rank || (W && H && chosen.length < rank)) {
    const source = use === undefined ? `${initW ?? initH} has` : '--use lists';
    const advice = chosen.length > rank ? ' Pick some of them with --use.' : '';
    throw new Error(
      `${source} ${plural(chosen.length, 'component')}, but the rank is ${rank}.${advice}`,
    );
  }
  if (Number(restarts) > 1 && chosen.length === rank) throw new UsageError(ONE_START);

  const toFix = (flag: string, list?: true | string) =>
    (list === true ? chosen : listed(flag, list, all)).map((r) => {
      if (chosen.includes(r)) return chosen.indexOf(r);
      throw new UsageError(`${flag} lists ${all[r]}, which --use does not.`);
    });
  const fixed = { W: toFix('--fix-w', flags.fixW), H: toFix('--fix-h', flags.fixH) };
  const names = chosen.map((r) => all[r]);
  const side = W?.columnNames ? 'W' : 'H';
  const warning = freeNamesWarning(names, fixed[side], { fix: `fix${side}`, use: 'use' });
  if (warning) data.warn(warning);

  const learnsW = fixed.W.length < rank;
  return {
    rank,
    init: {
      W: W && onDataFeatures({ ...W, matrix: selectLines(W.matrix, 1, chosen) }, data, learnsW),
      H: H && selectLines(inDataOrder(H, data.input, 1, data.kept[1]).matrix, 0, chosen),
    },
    fixed,
    componentNames: completeNames(names, rank),
  };
}

/** The components that a flag lists, by name or by their number in the file. */
function listed(flag: string, list: true | string | undefined, names: string[]): number[] {
  if (list === undefined) return [];
  if (list === true) return [...names.keys()];
  const places = list.split(',').flatMap((text) => {
    const item = text.trim();
    if (names.includes(item) || !/^\d+$/.test(item)) return findComponents(flag, [item], names);
    if (Number(item) >= 1 && Number(item) <= names.length) return Number(item) - 1;
    throw new Error(
      `${flag} lists ${item}; give components' names, or numbers from 1 to ${names.length}.`,
    );
  });
  return [...new Set(places)];
}
