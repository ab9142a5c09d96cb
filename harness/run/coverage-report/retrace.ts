// V8 counts in the code that ran, which was compiled and given probes. This leads its ranges back to the user's files.
import { existsSync, readFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { pathToFileURL } from 'node:url';
import { decodeText } from '../../core/text.ts';
import { type Changes, changesFile } from '../../subjects/loader/prepare.ts';

/** A source map, as Node stores it beside its coverage. */
export interface CachedMap {
  data: object | null;
  lineLengths?: number[];
}

/** For each offset in the code that ran, the one that it had before probes were inserted. */
function offsetsBefore({ code, shifts }: Changes, length: number): Uint32Array {
  const offsets = new Uint32Array(length + 1);
  let [from, to] = [0, 0];
  for (const shift of [...shifts, { at: code.length, length: 1 }]) {
    while (from < shift.at) offsets[to++] = from++;
    offsets.fill(from, to, to + shift.length);
    to += shift.length;
  }
  return offsets;
}

const lineLengthsOf = (code: string): number[] => code.split('\n').map(({ length }) => length);

/**
 * Moves the ranges of `script` in place, by the changes that workers left in `records`. Returns the source map that
 * leads the rest of the way, if one is needed: ours, or else `built`, which Node found beside the file.
 */
export function retrace(
  records: string,
  file: string,
  script: Profiler.ScriptCoverage,
  built: CachedMap | undefined,
): CachedMap | undefined {
  const ranges = script.functions.flatMap((each) => each.ranges);
  const length = ranges.reduce((most, { endOffset }) => Math.max(most, endOffset), 0);
  const kept = changesFile(records, file, length);
  if (!existsSync(kept)) return built;
  const changes: Changes = JSON.parse(readFileSync(kept, 'utf8'));
  const offsets = offsetsBefore(changes, length);
  for (const range of ranges) {
    range.startOffset = offsets[range.startOffset];
    range.endOffset = offsets[range.endOffset];
  }
  // A range that is left empty lay within a probe.
  for (const each of script.functions) each.ranges = each.ranges.filter((range) => range.startOffset < range.endOffset);
  script.functions = script.functions.filter((each) => each.ranges.length);
  const lineLengths = lineLengthsOf(changes.code);
  if (changes.map === undefined) return built && { ...built, lineLengths };
  const source = { sources: [pathToFileURL(file).href], sourcesContent: [decodeText(readFileSync(file))] };
  return { data: { ...JSON.parse(changes.map), ...source }, lineLengths };
}
