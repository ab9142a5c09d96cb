import { basename, isAbsolute, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const HARNESS = fileURLToPath(new URL('..', import.meta.url));
const LIBRARY = fileURLToPath(new URL('../../impls/reference/', import.meta.url));
const BUFFERS = fileURLToPath(new URL('../../impls/reference/buffer/', import.meta.url));

interface Call {
  name: string | undefined;
  file: string;
  line: string;
}

function callsOf(error: unknown): Call[] {
  const lines = error instanceof Error ? String(error.stack).split('\n') : [];
  return lines.flatMap((text) => {
    const [, name, place, line] = /^\s+at (?:async )?(?:(.*?) \()?(.+?):(\d+):\d+\)?$/.exec(text) ?? [];
    const file = place?.startsWith('file:') ? fileURLToPath(place) : place;
    // Whatever has no path is Node's own code.
    return file && isAbsolute(file) ? [{ name, file, line }] : [];
  });
}

/** The calls that are the subject's: those in the user's files, or failing that, those in our reference handlers. */
function ownCalls(error: unknown): Call[] {
  const outside = callsOf(error).filter(
    ({ file }) => !file.startsWith(BUFFERS) && (!file.startsWith(HARNESS) || file.includes('fixtures')),
  );
  const users = outside.filter(({ file }) => !file.startsWith(LIBRARY));
  return users.length ? users : outside;
}

/** The subject's part of a stack, innermost first, with paths relative to the working directory. */
export function stackOf(error: unknown): string[] {
  return ownCalls(error)
    .slice(0, 8)
    .map(({ name, file, line }) => `${relative('', file)}:${line}${name ? ` (${name})` : ''}`);
}

/** The file and line of the subject at which the error was made. */
export function siteOf(error: unknown): string | undefined {
  const [call] = ownCalls(error);
  return call && `${basename(call.file)}:${call.line}`;
}
