// The short form of a Python subject, which the adapter's forms.py drives.
import { A_NAME, type FieldRule, oneOf } from '../../core/fields.ts';
import { Problem } from '../../core/problem.ts';
import type { Python, PythonForm } from '../../subjects/kinds/python.ts';

const A_METHOD: FieldRule = ["a method's name", A_NAME[1]];
const listOf = (what: string): FieldRule => [
  `a list of ${what}`,
  (value) => Array.isArray(value) && value.every(A_NAME[1]),
];

export const FORM_RULES: Record<keyof PythonForm, FieldRule> = {
  parser: ['an expression, such as "acme.codec.Parser(1024)"', A_NAME[1]],
  setUp: listOf('statements'),
  feed: A_METHOD,
  write: A_METHOD,
  poll: A_METHOD,
  until: listOf('expressions'),
  events: listOf("methods' names"),
  end: A_METHOD,
  text: ['true or false', (value) => typeof value === 'boolean'],
  from: oneOf('file', 'asyncio'),
};

export function formOf(python: Python): PythonForm | undefined {
  const given = Object.entries(python).filter(([field, value]) => field in FORM_RULES && value !== undefined);
  if (!given.length) return undefined;
  if (!python.parser) throw new Problem(`${given[0][0]}: it needs a "parser" to apply to`);
  if (python.decoder) throw new Problem('it has both a "decoder" and a "parser". Keep one');
  if ([python.feed, python.write, python.from].filter(Boolean).length !== 1)
    throw new Problem('parser: say how it gets its input, with one of "feed", "write" and "from"');
  return Object.fromEntries(given);
}
