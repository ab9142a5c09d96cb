import { availableParallelism, cpus } from 'node:os';

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Prints a Markdown table, and the machine that its figures are from. */
export function printTable(headings: readonly string[], rows: readonly (string | number)[][]): void {
  const cell = (value: string | number): string => (typeof value === 'number' ? value.toLocaleString('en-US') : value);
  for (const row of [headings, headings.map(() => '---'), ...rows]) console.log(`| ${row.map(cell).join(' | ')} |`);
  console.log(`\nNode.js ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model.trim()}\n`);
}
