import { basename, isAbsolute, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sourceOf } from './loader/scripts.ts';
import { isError } from './thrown.ts';

const HARNESS = fileURLToPath(new URL('..', import.meta.url));
const LIBRARY = fileURLToPath(new URL('../../impls/reference/', import.meta.url));
const BUFFERS = fileURLToPath(new URL('../../impls/reference/buffer/', import.meta.url));

/** A line of the user's source. `file` is absolute. */
export interface Place {
  file: string;
  line: number;
  fn?: string;
}

/** A call as V8 gives it, in the code that ran. */
interface Call extends Place {
  column: number;
}

function callsOf(error: unknown): Call[] {
  const lines = isError(error) ? String(error.stack).split('\n') : [];
  return lines.flatMap((text) => {
    const [, fn, place, line, column] = /^\s+at (?:async )?(?:(.*?) \()?(.+?):(\d+):(\d+)\)?$/.exec(text) ?? [];
    const file = place?.startsWith('file:') ? fileURLToPath(place) : place;
    // Whatever has no path is Node's own code.
    return file && isAbsolute(file) ? [{ fn, file, line: Number(line), column: Number(column) - 1 }] : [];
  });
}

/** The subject's calls, innermost first: those in the user's files, or failing that, those in our reference handlers. */
export function placesOf(error: unknown): Place[] {
  const outside = callsOf(error).filter(
    ({ file }) => !file.startsWith(BUFFERS) && (!file.startsWith(HARNESS) || file.includes('fixtures')),
  );
  const users = outside.filter(({ file }) => !file.startsWith(LIBRARY));
  return (users.length ? users : outside).flatMap((call) => {
    const source = sourceOf(call);
    return source ? [{ file: source.file, line: source.line, ...(call.fn && { fn: call.fn }) }] : [];
  });
}

/** The subject's part of a stack, innermost first, with paths relative to the working directory. */
export function stackOf(error: unknown): string[] {
  return placesOf(error)
    .slice(0, 8)
    .map(({ fn, file, line }) => `${relative('', file)}:${line}${fn ? ` (${fn})` : ''}`);
}

/** The file and line of the subject at which the error was made. */
export function siteOf(error: unknown): string | undefined {
  const [place] = placesOf(error);
  return place && `${basename(place.file)}:${place.line}`;
}
