import * as z from 'zod';
import { isRecord, Problem, unknown, wanted } from '../core/problem.ts';

/** An object that refuses unknown fields, and names the likely one. */
export function strict<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys' ? unknown('field', issue.keys[0], Object.keys(shape)).message : undefined,
  });
}

export function oneOf<const Values extends readonly string[]>(
  what: string,
  values: Values,
): z.ZodEnum<z.core.util.ToEnum<Values[number]>> {
  return z.enum(values, {
    error: ({ input }) =>
      (input === undefined ? wanted(`one of ${values.join(', ')}`, input) : unknown(what, input, values)).message,
  });
}

const TYPES: Record<string, string> = {
  int: 'a whole number',
  array: 'a list',
  object: 'an object',
  record: 'an object',
  boolean: 'true or false',
};

function plainly(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      return wanted(TYPES[issue.expected] ?? `a ${issue.expected}`, issue.input).message;
    case 'invalid_value':
      return wanted(issue.values.map((value) => JSON.stringify(value)).join(' or '), issue.input).message;
    case 'too_small':
      return typeof issue.input === 'number'
        ? wanted(`at least ${issue.minimum}`, issue.input).message
        : 'must not be empty';
    case 'too_big':
      return typeof issue.input === 'number' ? wanted(`at most ${issue.maximum}`, issue.input).message : undefined;
    default:
      return undefined;
  }
}

/** `json` with its lists cut short: those on `path` after the item that it leads through, and the others anywhere. */
function abridged(json: unknown, [step, ...rest]: readonly PropertyKey[]): unknown {
  const inner = (item: unknown, key: PropertyKey): unknown => abridged(item, key === step ? rest : []);
  if (Array.isArray(json)) return json.slice(0, typeof step === 'number' ? step + 1 : 8).map(inner);
  return isRecord(json) ? Object.fromEntries(Object.entries(json).map(([key, item]) => [key, inner(item, key)])) : json;
}

/** Checks `json`, and reports one flaw with the path to it. */
export function parse<T>(schema: z.ZodType<T>, json: unknown): T {
  // Zod would otherwise word every one of a million flaws. Its types do not list this option of `validate`.
  const hasty = { error: plainly, abortEarly: true };
  const parsed = schema.safeParse(json, hasty);
  if (parsed.success) return parsed.data;
  // A misspelt field is also a missing one. The misspelling is the cause.
  const [first] = parsed.error.issues;
  const issues = schema.safeParse(abridged(json, first.path), { error: plainly }).error?.issues ?? [];
  const { path, message } = issues.find((issue) => issue.code === 'unrecognized_keys') ?? first;
  const place = path
    .map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`))
    .join('')
    .replace(/^\./, '');
  throw new Problem(place ? `${place}: ${message}` : message);
}
