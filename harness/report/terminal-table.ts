export type Cell = string | [text: string, paint: (text: string) => string];

/** Columns, with the colour added after the widths are known. */
export function table(rows: readonly Cell[][]): string {
  const text = (cell: Cell): string => (typeof cell === 'string' ? cell : cell[0]);
  const widths: number[] = [];
  for (const row of rows)
    for (const [index, cell] of row.entries()) widths[index] = Math.max(widths[index] ?? 0, text(cell).length);
  const show = (cell: Cell, index: number): string =>
    (typeof cell === 'string' ? cell : cell[1](cell[0])) + ' '.repeat(widths[index] - text(cell).length);
  return rows.map((row) => row.map(show).join('  ').trimEnd()).join('\n');
}
