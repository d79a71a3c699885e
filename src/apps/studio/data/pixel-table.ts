import { columnOf } from '../../../matrix/column.js';
import type { Refusal } from '../../../io/advice.js';
import { plural } from '../../../io/messages.js';
import { selectLines, transpose } from '../../../matrix/storage.js';
import { readTable } from './table.js';
import type { Dataset, ReadSettings } from './types.js';

/** Headings as in the CSV copies of MNIST and its kin: pixel0, pixel_1, or 1x1 for row and column. */
const PIXEL = /^(pixel[ _.]?\d+|\d+x\d+)$/i;
/** A label, an identifier and the like may stand beside the pixels. */
const MOST_OTHERS = 3;

/** Reads a table with a row for each picture, `label,pixel0,…`, as pictures; any other as it is. */
export async function readTableOrPictures(files: File[], settings: ReadSettings): Promise<Dataset> {
  try {
    const table = await readTable(files, settings);
    return asPictures(table) ?? table;
  } catch (error) {
    // The reader cannot tell whether a column of repeated numbers is data. Beside pixels it is not.
    if (!(error as Refusal).remedies?.some(({ rowNames }) => rowNames === false)) throw error;
    const pictures = await readTable(files, { ...settings, rowNames: false }).then(
      asPictures,
      () => {},
    );
    if (!pictures) throw error;
    return pictures;
  }
}

function asPictures(table: Dataset): Dataset | undefined {
  for (const sideways of [true, false]) {
    const [headings = [], names] = sideways
      ? [table.columnNames, table.rowNames]
      : [table.rowNames, table.columnNames];
    const places = [...headings.keys()].filter((k) => PIXEL.test(headings[k]));
    const side = Math.sqrt(places.length);
    if (side < 2 || !Number.isInteger(side) || headings.length > places.length + MOST_OTHERS)
      continue;

    const others = [...headings.keys()].filter((k) => !PIXEL.test(headings[k]));
    const byRows = sideways ? table.matrix : transpose(table.matrix);
    const labels = others.map((k) => columnOf(byRows, k));
    const aside =
      others.length > 0 ? `, without the column ${others.map((k) => headings[k]).join(', ')}` : '';
    return {
      ...table,
      description: `${table.description}; ${plural(byRows.shape[0], 'picture')} at ${side}×${side}${aside}`,
      matrix: transpose(selectLines(byRows, 1, places)),
      rank: 24,
      rowNames: places.map((k) => headings[k]),
      columnNames: names,
      labels: labels[0]
        ? Array.from(labels[0], (_, t) =>
            others.map((k, j) => `${headings[k]} ${labels[j][t]}`).join(', '),
          )
        : table.labels,
      frame: { width: side, height: side, channels: 1 },
    };
  }
  return undefined;
}
