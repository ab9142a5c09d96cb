import { unknown, wanted } from '../../core/problem.ts';

const SIZES = ['small', 'mixed', 'large'];

export const WORKLOADS: readonly string[] = [
  ...SIZES.flatMap((size) => ['1', '1460', '64k'].map((chunk) => `decode-${size}-${chunk}`)),
  ...SIZES.map((size) => `encode-${size}`),
  ...['append', 'read', 'search'].map((job) => `buffer-${job}`),
];

/** An item of the list selects the workloads that have all of its words: `small`, `decode-64k`. */
export function selectWorkloads(written: unknown): string[] {
  const items = String(written)
    .split(/[\s,]+/)
    .filter(Boolean);
  if (!items.length) throw wanted(`a list of: ${WORKLOADS.join(', ')}`, written);
  const selects = (item: string, name: string): boolean =>
    item.split('-').every((word) => name.split('-').includes(word));
  for (const item of items)
    if (!WORKLOADS.some((name) => selects(item, name))) throw unknown('workload', item, WORKLOADS);
  return WORKLOADS.filter((name) => items.some((item) => selects(item, name)));
}
