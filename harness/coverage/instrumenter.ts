import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cachedByContent } from '../core/work-cache.ts';
import type { Branch, InstrumentedModule } from './branches.ts';
import { builtMapOf } from './origins.ts';
import { COUNTERS, padded, SITES, SLOTS } from './probes.ts';
import { type Probes, probesFor } from './rewrite.ts';

export const COUNTER_SLOTS = 1 << 22;
const LONGEST_SOURCE = 4 << 20;
const HARNESS = fileURLToPath(new URL('..', import.meta.url));
/** A subject's file may import these to make its messages or its format. They are never the code under test. */
const GENERATORS = /[/\\]node_modules[/\\](fast-check|pure-rand)[/\\]/;

/** `length` characters were inserted at offset `at` of the text as it was. */
export interface Shift {
  at: number;
  line: number;
  column: number;
  length: number;
}

export interface Instrumented {
  code: string;
  shifts: Shift[];
  modules: InstrumentedModule[];
}

/** Gives consecutive slots to the branches of each source file. A bundle has several. */
function allot(branches: Probes['branches'], firstSlot: number): { slots: number[]; modules: InstrumentedModule[] } {
  const byFile = new Map<string, [number, Branch][]>();
  for (const [index, { file, ...branch }] of branches.entries()) {
    if (!byFile.has(file)) byFile.set(file, []);
    byFile.get(file)?.push([index, branch]);
  }
  const slots: number[] = Array(branches.length);
  const modules: InstrumentedModule[] = [];
  let next = firstSlot;
  for (const [file, own] of byFile) {
    modules.push({ file, firstSlot: next, branches: own.map(([, branch]) => branch) });
    for (const [index] of own) slots[index] = next++;
  }
  return { slots, modules };
}

/** Decides which modules get probes, and numbers them. `require` and the `import` hooks run in two threads, with one each. */
export class Instrumenter {
  /** The slots and the sites given out so far, shared between the threads. */
  readonly claimed: Int32Array;
  readonly #dependencies = new Set<string>();

  constructor(claimed: Int32Array = new Int32Array(new SharedArrayBuffer(8))) {
    this.claimed = claimed;
  }

  get slotsUsed(): number {
    return Atomics.load(this.claimed, 0);
  }

  /** What the harness imports by name or relative path is its own. It imports a subject by absolute URL. */
  noteImport(parent: string, specifier: string, file: string): void {
    if (this.isOurs(parent) && !specifier.startsWith('file:') && !isAbsolute(specifier)) this.#dependencies.add(file);
  }

  /** The source with probes, or as it is if it does not parse or there is no room. `map` is there if we compiled it. */
  instrument(source: string, file: string, isModule: boolean, map?: string): Instrumented {
    const untouched = { code: source, shifts: [], modules: [] };
    if (this.isOurs(file) || source.length > LONGEST_SOURCE || source.includes(COUNTERS)) return untouched;
    const key = ['probes', file, String(isModule), source, map ?? '', builtMapOf(file)];
    const { insertions, branches } = cachedByContent(key, () => probesFor(source, file, isModule, map));
    const firstSlot = this.claim(branches.length);
    if (firstSlot === undefined) return untouched;
    const { slots, modules } = allot(branches, firstSlot);
    let code = '';
    let copied = 0;
    for (const { at, text } of insertions) {
      code += source.slice(copied, at);
      code += text
        .replace(SLOTS, (_, branch) => padded(slots[Number(branch)]))
        .replace(SITES, () => padded(Atomics.add(this.claimed, 1, 1)));
      copied = at;
    }
    const shifts = insertions.map(({ at, line, column, text }) => ({ at, line, column, length: text.length }));
    return { code: code + source.slice(copied), shifts, modules };
  }

  /** Whether the file is the harness's, or of a package that it runs on. */
  isOurs(file: string): boolean {
    return file.startsWith(HARNESS) || GENERATORS.test(file) || this.#dependencies.has(file);
  }

  /** Reserves consecutive slots and gives the first, or nothing when there is no room. */
  claim(slots: number): number | undefined {
    const slot = this.slotsUsed;
    if (slot + slots > COUNTER_SLOTS) return undefined;
    return Atomics.compareExchange(this.claimed, 0, slot, slot + slots) === slot ? slot : this.claim(slots);
  }
}
