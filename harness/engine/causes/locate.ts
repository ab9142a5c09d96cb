// Ranks the lines of a subject's own source by how likely each is to hold the fault.

import { resolve } from 'node:path';

import type { Explanation, Snippet, SourceLine } from '../../core/explanation.ts';
import { nearPath } from '../../core/files.ts';
import type { Fault } from '../../core/transcript.ts';
import { isOwnFile, isSubjectFile } from '../../coverage/own-code.ts';
import { linesOf, textAt } from '../../coverage/source-text.ts';
import { placeIn } from '../../coverage/stacks.ts';

import { linesRun } from './lines-run.ts';

import type { Clues } from './suspects.ts';
import { suspectBranches } from './suspects.ts';

const SHOWN = 3;
const WIDEST = 160;
/** Above any score that branches give: the line was seen to do it. */
const CAUGHT = 100;

/** A line has more room for a mistake the more it does, and is likelier still if it names a field that came out wrong. */
function weightOf(place: SourceLine, operations: number, { fields = [] }: Clues): number {
  const words = textAt(place).split(/[^\w$]+/);
  return 1 + Math.log(operations) / 4 + (fields.some((field) => words.includes(field)) ? 3 : 0);
}

/** The places that a stack names. */
function stackPlaces({ places = [], stacks }: Fault): SourceLine[] {
  const calls = (stacks?.misused ? [stacks.misused, stacks.lastAccess] : [stacks?.allocated, stacks?.lastAccess]).map(
    (stack) => stack?.[0],
  );
  return [...places, ...calls.flatMap((call) => placeIn(call) ?? [])];
}

function snippetOf({ file, line }: SourceLine): Snippet {
  const firstLine = Math.max(1, line - 1);
  const lines = linesOf(file).slice(firstLine - 1, line + 1);
  return { firstLine, lines: lines.map((text) => (text.length > WIDEST ? `${text.slice(0, WIDEST)}…` : text)) };
}

export function locate(clues: Clues): Explanation {
  const { fault, coverage, trace, whole, prefer = [] } = clues;
  const scores = new Map<string, SourceLine & { score: number }>();
  const changes = new Set<string>();
  const suspect = ({ file, line }: SourceLine, score: number): void => {
    const key = `${file}:${line}`;
    if (isOwnFile(file) && score > (scores.get(key)?.score ?? 0)) scores.set(key, { file, line, score });
  };

  const garbled = trace?.garbled?.filter(({ line }) => !whole?.garbled?.some((other) => other.line === line));
  const copiers = fault.kind === 'superlinear' || fault.kind === 'memory' ? trace?.copiers?.slice(0, 1) : [];
  const caught = [...stackPlaces(fault), ...(garbled ?? []), ...(copiers ?? [])].filter(({ file }) => isOwnFile(file));
  // One place is kept for what the branches say: a crash or a leak often follows from a wrong turn before it.
  for (const [index, place] of caught.entries()) suspect(place, index < SHOWN - 1 ? CAUGHT - index : 0.1 / index);

  if (coverage && trace) {
    const suspects = [...suspectBranches({ ...clues, trace })].filter(([{ file }]) => isOwnFile(file));
    const wraps = suspects.some(([{ file }]) => file.includes('node_modules'));
    const preferred = prefer.map((range) => ({ ...range, file: resolve(range.file) }));
    for (const [branch, suspicion] of suspects) {
      for (const [number, operations] of linesRun(branch, coverage, trace)) {
        const place = { file: branch.file, line: number };
        const score = suspicion * weightOf(place, operations, clues) * (wraps && isSubjectFile(place.file) ? 0.3 : 1);
        const touched = preferred.find(
          ({ file, line, endLine }) => file === place.file && line <= number && number <= endLine,
        );
        if (touched) changes.add(`${touched.file}:${touched.line}`);
        suspect(place, touched ? 2 * CAUGHT + score : score);
      }
    }
  }

  // A line that runs only on loading, as a constant's does, is in no trace.
  if (prefer.length === 1) changes.add(`${resolve(prefer[0].file)}:${prefer[0].line}`);

  const best = [...scores.values()].sort((a, b) => b.score - a.score).slice(0, SHOWN);
  const at = best.map(({ file, line }) => ({ file: nearPath(file), line }));
  return { at, snippets: best.map(snippetOf), changes: [...changes] };
}
