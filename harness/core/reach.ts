// How much of a subject's own code the cases have run.

import { sum } from './group.ts';

/** A branch that no case took. `index` is its place among the branches of its file. */
export interface MissedBranch {
  index: number;
  line: number;
  endLine: number;
  fn?: string;
}

/** One source file in which some case ran a function. */
export interface FileReach {
  file: string;
  /** Where a file is loaded in parts, such as its classes, the name of this one. */
  part?: string;
  total: number;
  missed: MissedBranch[];
}

/** Lines that no case entered. */
export interface Gap {
  file: string;
  line: number;
  endLine: number;
  fn?: string;
}

export interface Reach {
  reached: number;
  total: number;
  /** The largest parts that no case entered. */
  gaps?: Gap[];
}

const GAPS_SHOWN = 3;

/** What several workers, or shards, reached between them. */
export function mergeReach(all: readonly FileReach[]): FileReach[] {
  const merged = new Map<string, FileReach>();
  for (const each of all) {
    const key = `${each.file} ${each.part}`;
    const known = merged.get(key);
    const missedToo = new Set(each.missed.map(({ index }) => index));
    merged.set(key, known ? { ...known, missed: known.missed.filter(({ index }) => missedToo.has(index)) } : each);
  }
  return [...merged.values()].sort((a, b) => (`${a.file} ${a.part}` < `${b.file} ${b.part}` ? -1 : 1));
}

/** The outermost missed branches of a file. */
function gapsIn({ file, missed }: FileReach): Gap[] {
  const gaps: Gap[] = [];
  for (const { line, endLine, fn } of missed.toSorted((a, b) => a.line - b.line || b.endLine - a.endLine)) {
    if (endLine > (gaps.at(-1)?.endLine ?? 0)) gaps.push({ file, line, endLine, fn });
  }
  return gaps;
}

/** The files that are the subject's code. Its own file is only a wrapper, where it imports something larger. */
export function withoutWrapper(files: readonly FileReach[], subjectFile: string): readonly FileReach[] {
  const others = files.filter(({ file }) => file !== subjectFile);
  const size = (some: readonly FileReach[]): number => sum(some, ({ total }) => total);
  return others.length && 2 * size(others) >= size(files) ? others : files;
}

export function reachOf(all: readonly FileReach[], subjectFile: string): Reach | undefined {
  const files = withoutWrapper(mergeReach(all), subjectFile);
  if (!files.length) return undefined;
  const total = sum(files, (each) => each.total);
  const gaps = files.flatMap(gapsIn).sort((a, b) => b.endLine - b.line - (a.endLine - a.line));
  return { reached: total - sum(files, ({ missed }) => missed.length), total, gaps: gaps.slice(0, GAPS_SHOWN) };
}
