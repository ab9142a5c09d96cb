import { closeSync, mkdirSync, openSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { onDisk } from '../core/files.ts';
import { isRecord, messageOf, Problem, wanted } from '../core/problem.ts';
import { decodeText } from '../core/text.ts';

export const MAX_FILE_BYTES = 64 * 2 ** 20;
export const MAX_NESTING = 64;

function placeOf(text: string, offset: number): string {
  const before = text.slice(0, offset);
  return `line ${before.split('\n').length}, column ${offset - before.lastIndexOf('\n')}`;
}

function refuseDeepNesting(text: string): void {
  let depth = 0;
  for (let offset = 0, quoted = false; offset < text.length; offset++) {
    const char = text[offset];
    if (quoted) {
      if (char === '\\') offset++;
      else if (char === '"') quoted = false;
    } else if (char === '"') quoted = true;
    else if (char === ']' || char === '}') depth--;
    else if ((char === '[' || char === '{') && ++depth > MAX_NESTING) {
      throw new Problem(`${placeOf(text, offset)}: nested past the limit of ${MAX_NESTING} levels`);
    }
  }
}

/** V8 gives no position for some errors. The shortest beginning of the text that has the error ends there. */
function offsetOfError(text: string): number {
  const broken = (length: number): boolean => {
    try {
      JSON.parse(text.slice(0, length));
      return false;
    } catch (error) {
      const position = /position (\d+)/.exec(messageOf(error))?.[1];
      return position === undefined ? !messageOf(error).includes('end of JSON') : Number(position) < length;
    }
  };
  let [good, bad] = [0, text.length + 1];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (broken(middle)) bad = middle;
    else good = middle;
  }
  return good;
}

export function parseJson(bytes: Buffer): unknown {
  const text = onDisk('read', () => decodeText(bytes));
  if (!text.trim()) throw new Problem('it is empty');
  refuseDeepNesting(text);
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const reason = messageOf(error).replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, '');
    throw new Problem(`${placeOf(text, position ? Number(position) : offsetOfError(text))}: not valid JSON: ${reason}`);
  }
}

export function readJson(file: string): unknown {
  const bytes = onDisk('read', () => {
    const stats = statSync(file);
    if (stats.size > MAX_FILE_BYTES)
      throw new Problem(`it is past the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB for a file`);
    return readFileSync(file);
  });
  return parseJson(bytes);
}

/** Every stored file carries its version. This comes before the schema, which a newer file need not fit. */
export function checkVersion(json: unknown, newest: number): void {
  if (!isRecord(json)) throw wanted('an object with a "schemaVersion"', json);
  const { schemaVersion } = json;
  if (typeof schemaVersion === 'number' && schemaVersion > newest) {
    throw new Problem(
      `schemaVersion: it is ${schemaVersion}, and this framecheck reads up to ${newest}. Upgrade framecheck.`,
    );
  }
}

/** A reader sees the old file or the new one, never part of either, even if the process is killed. */
export function writeAtomically(file: string, content: string | Uint8Array): void {
  const temporary = `${file}.${process.pid}.tmp`;
  try {
    onDisk('written', () => {
      // Given a relative path in a working directory that has been deleted, Node retries for ever.
      mkdirSync(dirname(resolve(file)), { recursive: true });
      const descriptor = openSync(temporary, 'w');
      try {
        writeFileSync(descriptor, content);
        renameSync(temporary, file);
      } catch (error) {
        rmSync(temporary, { force: true });
        throw error;
      } finally {
        closeSync(descriptor);
      }
    });
  } catch (error) {
    throw new Problem(`${file}: ${messageOf(error)}`);
  }
}

/** Indented, with whatever fits on one line kept on it. */
export function formatJson(value: unknown, indent = ''): string {
  const flat = JSON.stringify(value) ?? 'null';
  if (typeof value !== 'object' || value === null || (indent && flat.length <= 100)) return flat;
  const inner = `${indent}  `;
  if (Array.isArray(value)) return `[\n${value.map((item) => inner + formatJson(item, inner)).join(',\n')}\n${indent}]`;
  const fields = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{\n${fields.map(([key, item]) => `${inner}${JSON.stringify(key)}: ${formatJson(item, inner)}`).join(',\n')}\n${indent}}`;
}

export function writeJson(file: string, value: unknown): void {
  writeAtomically(file, `${formatJson(value)}\n`);
}
