import { readFileSync, statSync } from 'node:fs';
import { onDisk } from './files.ts';
import { messageOf, Problem } from './problem.ts';
import { decodeText } from './text.ts';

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
    const marker = /^(<{7}|={7}|>{7})(?=\s|$)/m.exec(text);
    if (marker)
      throw new Problem(`${placeOf(text, marker.index)}: "${marker[1]}" marks a merge conflict. Resolve it first.`);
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
