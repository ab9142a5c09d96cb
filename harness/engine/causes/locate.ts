// Ranks the lines of a subject's own source by how likely each is to hold the fault.

import { resolve } from 'node:path';
import { hasEmptyChunk } from '../../core/case.ts';
import type { Explanation, Snippet, SourceLine } from '../../core/explanation.ts';
import { nearPath } from '../../core/files.ts';
import type { Fault } from '../../core/transcript.ts';
import { isOwnFile, isSubjectFile } from '../../coverage/own-code.ts';
import { linesOf, textAt } from '../../coverage/source-text.ts';
import { placeIn } from '../../coverage/stacks.ts';
import type { CodeBranch } from '../../coverage/trace.ts';
import { linesRun } from './lines-run.ts';
import { inLastSubclass } from './subclasses.ts';
import type { Clues } from './suspects.ts';
import { suspectBranches } from './suspects.ts';

const SHOWN = 3;
const WIDEST = 160;
/** Above any score that branches give: the line was seen to do it. */
const CAUGHT = 100;

/** Comments, brackets, labels and the heads of functions. */
const NO_CODE =
  /^(\/[/*]|\*|[\s{}()[\];,]*$|(} )?(else|try|finally|do) ?{?$|default:|(break|continue|return);?$|(?!(} )?(else|if|for|while|switch)\b)[\w$#.*<>:= ]*\([^()]*\)(: [^=]+)? ?(=> ?)?{$)/;
const COMPARES = /[=!]==?|[^=<>-][<>]=?[^<>]/;
const COMPUTES = /[\w)\]] ?([-+*/%&|^]|<<|>>>?)=? ?[\w(]|\+\+|--|\b0x/;
const READS =
  /\.(read|get|write)[A-Z]|\.(sub(array|str|string)|slice|split|indexOf|trim\w*|replace|toString|copy\w*)\(/;
const KEEPS = /^(if \(.*\) )?[\w$#.[\]]+ [-+|]?= /;
const REREADS = /\.(concat|split|(last)?[iI]ndexOf|includes|match|exec|replace|slice|join|shift|splice)\(|\+=/;

/** How much of what goes wrong in decoders a line of this sort can hold. */
function weightOf(text: string, { test, fault, whole, fields = [] }: Clues): number {
  if (NO_CODE.test(text)) return 0;
  const has = (pattern: RegExp, weight: number): number => (pattern.test(text) ? weight : 0);
  if (fault.kind === 'superlinear') return 1 + has(REREADS, 3);
  if (fault.kind === 'hang' || fault.kind === 'memory') return 1 + has(/\b(while|for)\b/, 2) + has(/\.push\(/, 1);
  const stream = test.role === 'buffer' ? undefined : test;
  const words = text.split(/[^\w$]+/);
  return (
    1 +
    has(COMPARES, 0.4) +
    has(COMPUTES, 0.3) +
    has(READS, 0.4) +
    (whole ? has(KEEPS, 0.5) : 0) +
    (stream?.view ? has(/\.buffer\b/, 20) : 0) +
    (stream && hasEmptyChunk(stream.ends) ? has(/[lL]ength/, 1) : 0) +
    (/spurious|missed/.test(fault.kind) ? has(/max|limit/i, 0.5) : 0) +
    (fields.some((field) => words.includes(field)) ? 3 : 0)
  );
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
    const scoreLines = (branch: CodeBranch, suspicion: number): void => {
      for (const place of linesRun(branch, coverage, trace)) {
        const score = suspicion * weightOf(textAt(place), clues) * (wraps && isSubjectFile(place.file) ? 0.3 : 1);
        const touched = preferred.find(
          ({ file, line, endLine }) => file === place.file && line <= place.line && place.line <= endLine,
        );
        if (touched && score > 0) changes.add(`${touched.file}:${touched.line}`);
        suspect(place, touched && score > 0 ? 2 * CAUGHT + score : score);
      }
    };
    const special = inLastSubclass(suspects.map(([branch]) => branch));
    for (const [branch, suspicion] of suspects) scoreLines(branch, special.has(branch) ? 2.5 * suspicion : suspicion);
  }

  const best = [...scores.values()].sort((a, b) => b.score - a.score).slice(0, SHOWN);
  const at = best.map(({ file, line }) => ({ file: nearPath(file), line }));
  return { at, snippets: best.map(snippetOf), changes: [...changes] };
}
