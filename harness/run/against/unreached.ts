import { resolve } from 'node:path';
import type { LineRange } from '../../core/explanation.ts';
import type { FileReach } from '../../core/reach.ts';
import { holdsCode, textAt } from '../../coverage/source-text.ts';
import type { Base } from './peers.ts';

const MOST_NAMED = 8;
/** The changed lines that lie in code which no case entered. A line that also holds the test of its branch has run. */
export function unreachedLines(changed: readonly LineRange[], files: readonly FileReach[]): LineRange[] {
  const ranges: LineRange[] = [];
  for (const { file, line: first, endLine: last } of changed) {
    const missed = files.flatMap((each) => (each.file === file ? each.missed : []));
    for (let line = first; missed.length && line <= last; line++) {
      const place = { file: resolve(file), line };
      const decides = /\b(if|for|while|switch|else)\b|\?|&&|\|\||=>|[^:]=.*\bfunction\b/.test(textAt(place));
      if (
        !holdsCode(place) ||
        !missed.some((branch) => line <= branch.endLine && (branch.line < line || (branch.line === line && !decides)))
      )
        continue;
      const previous = ranges.at(-1);
      if (previous?.file === file && previous.endLine >= line - 1) previous.endLine = line;
      else ranges.push({ file, line, endLine: line });
    }
  }
  return ranges;
}

export function unreachedNote({ changed = [] }: Base, files: readonly FileReach[]): string[] {
  const ranges = unreachedLines(changed, files).map(
    ({ file, line, endLine }) => `${file}:${line}${endLine > line ? `-${endLine}` : ''}`,
  );
  const more = ranges.length > MOST_NAMED ? `, and ${ranges.length - MOST_NAMED} more` : '';
  return ranges.length
    ? [`No case reached these changed lines: ${ranges.slice(0, MOST_NAMED).join(', ')}${more}. Add a sample that does.`]
    : [];
}
