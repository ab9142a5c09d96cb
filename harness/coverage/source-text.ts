// The text of a subject's source, by line.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { SourceLine } from '../core/explanation.ts';
import { decodeText } from '../core/text.ts';

const files = new Map<string, string[]>();

/** None for a file that cannot be read, as a source map may name one. */
export function linesOf(file: string): readonly string[] {
  let lines = files.get(file);
  if (!lines) {
    try {
      lines = decodeText(readFileSync(file)).split(/\r\n?|[\n\u2028\u2029]/);
    } catch {
      lines = [];
    }
    files.set(file, lines);
  }
  return lines;
}

export function textAt({ file, line }: SourceLine): string {
  return linesOf(file)[line - 1]?.trim() ?? '';
}

/** Whether a line is more than brackets or a comment, in any of the languages of subjects. */
export function holdsCode(place: SourceLine): boolean {
  return !/^(\/[/*]|\*|#|[\s{}()[\];,]*$)/.test(textAt(place));
}

/** Names a line by its file, its function and its text, so that the name holds when lines move. */
export function nameOfLine({ file, line, fn = '' }: SourceLine & { fn?: string }): string {
  const text = textAt({ file, line });
  if (!text) return `${basename(file)}:${line}`;
  // V8 puts the receiver's type before the name, and that varies with the caller.
  const name = /[\w$]*$/.exec(fn.replace(/ \[as .*/, ''))?.[0] ?? '';
  const lines = linesOf(file);
  let alike = 0;
  for (let index = line - 2; index >= 0 && !(name && lines[index].includes(name)); index--)
    if (lines[index].trim() === text) alike++;
  return `${basename(file)} ${name} ${alike} ${text.slice(0, 200).replace(/\s+/g, '')}`;
}
