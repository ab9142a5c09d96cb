import type { Operation, Script, Value } from '../../core/script.ts';
import { nameFor } from '../../core/script.ts';
import { OPERATIONS, type Parameter } from '../../formats/buffer/operations.ts';
import type { Pass } from '../shrink.ts';

function* dropRuns(script: Script): Iterable<Script> {
  for (let size = Math.max(1, script.length >> 1); size >= 1; size = size > 4 ? size >> 1 : size - 1)
    for (let end = script.length; end >= size; end -= size > 4 ? size : 1) yield script.toSpliced(end - size, size);
}

function renamed(script: Script, rename: (name: string) => string): Script {
  return script.map((operation) => {
    const copy = { ...operation };
    for (const field of ['on', 'with', 'as'] as const) if (operation[field]) copy[field] = rename(operation[field]);
    return copy;
  });
}

/** Uses an earlier buffer in place of one that is made later. */
function* bypass(script: Script): Iterable<Script> {
  for (const [index, { as }] of script.entries())
    for (const { as: earlier } of as ? script.slice(0, index) : [])
      if (earlier) yield renamed(script.toSpliced(index, 1), (name) => (name === as ? earlier : name));
}

/** Makes a plain buffer in place of any other, and writes plain bytes in place of anything else. */
function* plainer(script: Script): Iterable<Script> {
  for (const [index, { op, on, as }] of script.entries()) {
    const spec = OPERATIONS.get(op);
    for (const bytes of ['61', '6162', '6162636465666768']) {
      if (as && op !== 'from') yield script.with(index, { op: 'from', args: [bytes], as });
      if (on && !as && op !== 'writeBytes' && spec?.group !== 'state')
        yield script.with(index, { op: 'writeBytes', on, args: [bytes] });
    }
    if (op === 'insertComponent') yield script.with(index, { ...script[index], op: 'addComponent', args: [true] });
    const simplest = [...OPERATIONS.values()].find(({ group }) => group === spec?.group);
    if (simplest && simplest !== spec && spec?.group.endsWith('view'))
      for (const start of [0, 1]) yield script.with(index, { op: simplest.name, on, as, args: [start, 1] });
    if (spec?.group === 'retained-view')
      yield script.with(index, {
        ...script[index],
        op: op.replace('Retained', '').replace(/^retained(.)/, (_, first) => first.toLowerCase()),
      });
  }
}

const LETTERS = Buffer.from('abcdefghijklmnopqrstuvwxyz').toString('hex');

function simpler(parameter: Parameter | undefined, value: Value): Value[] {
  if (typeof value === 'number') {
    const near = [0, 1, -1, Math.trunc(value / 2) || 0, Math.trunc(value) - Math.sign(value)];
    return near.filter((other) => Math.abs(other) < Math.abs(value));
  }
  if (typeof value !== 'string') return value ? [] : [true];
  if (parameter === 'long') return value === '0' ? [] : ['0', '1'];
  if (parameter === 'text') return [...value].map((_, index) => [...value].toSpliced(index, 1).join(''));
  const half = 2 * (value.length >> 2);
  return [value.slice(0, half), value.slice(half), value.slice(2), value.slice(0, -2), LETTERS.slice(0, value.length)];
}

function* smallerArguments(script: Script): Iterable<Script> {
  for (const [index, operation] of script.entries()) {
    const { op, args = [] } = operation;
    for (const [position, value] of args.entries())
      for (const other of simpler(OPERATIONS.get(op)?.parameters[position], value))
        yield script.with(index, { ...operation, args: args.with(position, other) });
  }
}

/** Takes one byte out of every argument at once, so that a needle goes on matching its haystack. */
function* dropByte(script: Script): Iterable<Script> {
  const pairsIn = ({ op }: Operation, value: Value, position: number): string[] | undefined =>
    OPERATIONS.get(op)?.parameters[position] === 'bytes' ? (String(value).match(/../g) ?? []) : undefined;
  const all = script.flatMap((each) => each.args?.flatMap((value, at) => pairsIn(each, value, at) ?? []) ?? []);
  for (const byte of new Set(all)) {
    yield script.map((each) => {
      const args = each.args?.map(
        (value, at) =>
          pairsIn(each, value, at)
            ?.filter((pair) => pair !== byte)
            .join('') ?? value,
      );
      return args ? { ...each, args } : each;
    });
  }
}

function* tidyNames(script: Script): Iterable<Script> {
  const made = script.flatMap(({ as }: Operation) => as ?? []);
  yield renamed(script, (name) => (made.includes(name) ? nameFor(made.indexOf(name)) : name));
}

export const SCRIPT_PASSES: readonly Pass<Script>[] = [
  dropRuns,
  bypass,
  plainer,
  smallerArguments,
  dropByte,
  tidyNames,
];
