import { at, unknown, wanted } from './problem.ts';

/** What a field must hold: the words for the message, and the test. */
export type FieldRule = readonly [what: string, holds: (value: unknown) => boolean];

export const A_FUNCTION: FieldRule = ['a function', (value) => typeof value === 'function'];
export const A_STRING: FieldRule = ['a string', (value) => typeof value === 'string'];
export const A_NAME: FieldRule = ['a name', (value) => typeof value === 'string' && value.trim() !== ''];
export const A_LIST: FieldRule = ['a list', Array.isArray];
export const isNames = (value: unknown): value is string[] => Array.isArray(value) && value.every(A_NAME[1]);
export const ANYTHING: FieldRule = ['anything', () => true];

/**
 * Checks the fields of an object that holds functions. Workers use this and not zod, which would add a third to the
 * start-up time of each.
 */
export function checkFields(
  object: Record<string, unknown>,
  rules: Record<string, FieldRule>,
  required: readonly string[],
): void {
  for (const field of Object.keys(object))
    if (!Object.hasOwn(rules, field)) throw unknown('field', field, Object.keys(rules));
  for (const [field, [what, holds]] of Object.entries(rules)) {
    if (object[field] === undefined && !required.includes(field)) continue;
    at(field, () => {
      if (!holds(object[field])) throw wanted(what, object[field]);
    });
  }
}

export function oneOf(...values: string[]): FieldRule {
  return [values.map((value) => `"${value}"`).join(' or '), (value) => values.includes(value as string)];
}
