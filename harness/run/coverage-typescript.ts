import { readFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { decodeText } from '../core/text.ts';
import { compile } from '../subjects/loader/compile.ts';

/** A source map, as Node stores it beside its coverage. */
export interface CachedMap {
  data: object | null;
  lineLengths?: number[];
}

interface Trace {
  /** From an offset in the code that ran to one in the text that c8 reads. */
  move(offset: number): number;
  map?: CachedMap;
}

/** For code whose lines kept their numbers. A line counts as missed only if a range spans it, so its ends must stay ends. */
function byLine(code: string[], source: string[]): Trace['move'] {
  const startsOf = (lines: string[]): number[] => {
    const starts = [0];
    for (const line of lines) starts.push(starts[starts.length - 1] + line.length + 1);
    return starts.slice(0, -1);
  };
  const [from, to] = [startsOf(code), startsOf(source)];
  return (offset) => {
    const line = from.findLastIndex((start) => start <= offset);
    const column = offset - from[line];
    const { length } = source[line].replace(/\r$/, '');
    const atEnd = column > 0 && column >= code[line].trimEnd().length;
    return to[line] + (atEnd ? length : Math.min(column, Math.max(0, length - 1)));
  };
}

/** The map of `code`, if it is the work of the project's own compiler, which moves lines. */
function compilerMap(text: string, file: string, commonjs: boolean, code: string): CachedMap | undefined {
  let ts: typeof import('typescript');
  try {
    ts = createRequire(file)('typescript');
  } catch {
    return undefined;
  }
  if (!ts.transpileModule) return undefined;
  const module = commonjs ? ts.ModuleKind.CommonJS : ts.ModuleKind.ESNext;
  const { outputText, sourceMapText = '{}' } = ts.transpileModule(text, {
    compilerOptions: { target: ts.ScriptTarget.ES2022, module, esModuleInterop: true, sourceMap: true },
  });
  if (!outputText.startsWith(code)) return undefined;
  return {
    data: { ...JSON.parse(sourceMapText), sources: [pathToFileURL(file).href], sourcesContent: [text] },
    lineLengths: code.split('\n').map(({ length }) => length),
  };
}

/** `length` is that of the code that ran. It tells which kind of module the file became. */
function traceOf(file: string, length: number): Trace {
  const bytes = readFileSync(file);
  const text = decodeText(bytes);
  const asModule = compile(text, file, false);
  const commonjs = asModule.length !== length;
  const code = commonjs ? compile(text, file, true) : asModule;
  const preamble = Math.max(0, length - code.length);
  const shift = (offset: number): number => Math.max(0, offset - preamble);
  const lines = code.split('\n');
  const source = bytes.toString().split('\n');
  const added = lines.length - source.length;
  // Loading that compiler takes a second, so it is asked only about files that may have needed it.
  const suspect = added !== 0 || /^\s*(@|(export\s+)?namespace\s)|\busing\s/m.test(text);
  const map = suspect ? compilerMap(text, file, commonjs, code) : undefined;
  if (map) return { move: shift, map };
  const move = byLine(lines, [...source, ...Array(Math.max(0, added)).fill('')]);
  return { move: (offset) => move(shift(offset)) };
}

/** V8 counts in the JavaScript that a TypeScript file became. This leads its ranges back to the file. */
export class Retracer {
  readonly #traces = new Map<string, Trace>();

  /** Moves the ranges of `script` in place. If c8 needs a source map for the rest of the way, returns it. */
  retrace(file: string, script: Profiler.ScriptCoverage): CachedMap | undefined {
    const ranges = script.functions.flatMap((each) => each.ranges);
    const length = ranges.reduce((most, { endOffset }) => Math.max(most, endOffset), 0);
    const trace = this.#traces.get(`${length} ${file}`) ?? traceOf(file, length);
    this.#traces.set(`${length} ${file}`, trace);
    for (const range of ranges) {
      range.startOffset = trace.move(range.startOffset);
      range.endOffset = trace.move(range.endOffset);
    }
    return trace.map;
  }
}
