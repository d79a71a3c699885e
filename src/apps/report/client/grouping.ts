/** The columns by the row that is largest in each, and within a row from high to low. */
export function groupColumns(
  [rows, columns]: [number, number],
  at: (row: number, column: number) => number,
): number[] {
  const peaks = Array.from({ length: columns }, (_, column) => {
    // Blank columns go last.
    let peak = { column, row: rows, value: 0 };
    for (let row = 0; row < rows; row++) {
      if (at(row, column) > peak.value) peak = { column, row, value: at(row, column) };
    }
    return peak;
  });
  return peaks.sort((a, b) => a.row - b.row || b.value - a.value).map(({ column }) => column);
}
