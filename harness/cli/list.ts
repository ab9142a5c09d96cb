import { Command } from 'commander';
import { CHECK_SUMMARIES } from '../core/check-names.ts';
import { unknown } from '../core/problem.ts';
import type { Entry } from '../formats/catalogue.ts';
import { table } from '../report/terminal-table.ts';
import { formatJson } from '../store/json-file.ts';

const TOPICS = ['formats', 'options', 'traits', 'checks'];

function optionRows({ options }: Entry): string[][] {
  return options.map(({ name, default: value, summary, role }) => [
    `  ${name}`,
    value,
    role ? `${summary} (${role}rs only)` : summary,
  ]);
}

function traitRows({ traits }: Entry): string[][] {
  return traits.map(({ name, values, unprobed, summary }) => [
    `  ${name}`,
    values.map((value) => (unprobed.includes(value) ? `${value}†` : value)).join(' | '),
    summary,
  ]);
}

function overview(entry: Entry): string[][] {
  const names = (label: string, items: readonly { name: string }[]): string[][] =>
    items.length ? [['', `  ${label} ${items.map(({ name }) => name).join(', ')}`]] : [];
  return [[`  ${entry.name}`, entry.summary], ...names('options:', entry.options), ...names('traits: ', entry.traits)];
}

function blocksOf(topic: string | undefined, entries: readonly Entry[]): string[] {
  const block = (title: string, rows: string[][]): string[] => (rows.length ? [`${title}\n${table(rows)}`] : []);
  const checks = block(
    'Checks',
    Object.entries(CHECK_SUMMARIES).map(([name, summary]) => [`  ${name}`, summary]),
  );
  const formats = block('Formats', entries.flatMap(overview));
  if (topic === undefined) return [...formats, ...checks, 'For defaults and meanings: framecheck list FORMAT'];
  if (topic === 'checks') return checks;
  if (topic === 'formats') return formats;
  const details = entries.flatMap((entry) => [
    ...(topic === 'traits' ? [] : block(`Options of ${entry.name}, with their defaults`, optionRows(entry))),
    ...(topic === 'options' ? [] : block(`Traits of ${entry.name}, with the default first`, traitRows(entry))),
  ]);
  return details.join().includes('†') ? [...details, '† is never probed: a subject has to declare it.'] : details;
}

export const list: Command = new Command('list')
  .description('show the formats, with their options and traits, and the checks')
  .argument('[what]', `a format's name, or one of ${TOPICS.join(', ')}`)
  .option('--json', 'print it as JSON')
  .addHelpText('after', '\nExample:\n  framecheck list length-field')
  .action(async (topic: string | undefined, { json }: { json?: boolean }) => {
    const { catalogue } = await import('../formats/catalogue.ts');
    const entries =
      topic === undefined || TOPICS.includes(topic) ? catalogue : catalogue.filter(({ name }) => name === topic);
    if (!entries.length) throw unknown('format or topic', topic, [...TOPICS, ...catalogue.map(({ name }) => name)]);
    console.log(
      json ? formatJson({ formats: entries, checks: CHECK_SUMMARIES }) : blocksOf(topic, entries).join('\n\n'),
    );
  });
