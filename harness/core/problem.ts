import { distance } from 'fastest-levenshtein';

/** Something that the user must put right. It is printed without a stack trace, and the exit code is 2. */
export class Problem extends Error {
  override name = 'Problem';
}

/** Runs `work`, and puts `place` before the message of any problem that it raises. */
export function at<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    return rethrowAt(place)(error);
  }
}

/** Does the same for a promise, as its `catch`. */
export function rethrowAt(place: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof Problem ? new Problem(`${place}: ${error.message}`) : error;
  };
}

const LONGEST_WORD = 80;

/** The one of `known` that `word` is likely to be a misspelling of, if any is close enough. */
export function nearest(word: string, known: readonly string[]): string | undefined {
  const text = word.slice(0, LONGEST_WORD).toLowerCase();
  const gap = (other: string): number => distance(text, other.toLowerCase());
  const best = known.toSorted((a, b) => gap(a) - gap(b))[0];
  return best !== undefined && gap(best) <= Math.max(2, Math.floor(best.length / 3)) ? best : undefined;
}

/** Says that `word` is not one of `known`, with the likely word for a near miss and the whole list otherwise. */
export function unknown(what: string, word: unknown, known: readonly string[]): Problem {
  const text = String(word).slice(0, LONGEST_WORD);
  const likely = nearest(text, known);
  const help =
    likely !== undefined
      ? `Did you mean "${likely}"?`
      : known.length
        ? `Use one of: ${known.join(', ')}.`
        : 'There are none.';
  return new Problem(`unknown ${what} "${text}". ${help}`);
}

/** Says what was wanted and what was there. */
export function wanted(what: string, value: unknown): Problem {
  return new Problem(`expected ${what}, got ${sketch(value)}`);
}

export function sketch(value: unknown): string {
  if (value === undefined) return 'nothing';
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return value.length ? 'an array' : 'an empty array';
  const type = value.constructor?.name;
  return type && type !== 'Object' ? `an instance of ${type}` : 'an object';
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Anything can be thrown, even a value that cannot be turned into a string. */
export function messageOf(error: unknown): string {
  try {
    return isRecord(error) && typeof error.message === 'string' ? error.message : String(error);
  } catch {
    return 'an unprintable value';
  }
}
