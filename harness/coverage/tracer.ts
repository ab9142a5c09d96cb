// The coverage of a subject that runs in this process. For one trace, the probes count into a recorder.

import { basename } from 'node:path';
import type { SourceLine } from '../core/explanation.ts';
import { sum } from '../core/group.ts';
import { BYTES_A_BRANCH, countBuiltIns } from './built-ins.ts';
import { countersUsed, countInto, instrumentedModules } from './runtime.ts';
import { ownPlacesOf, withStacks } from './stacks.ts';
import { type CodeBranch, type Coverage, type Trace, tracing } from './trace.ts';

/** The order of more branches than this is not kept. */
const LONGEST_ORDER = 200_000;
/** A stack is costly, so one is taken only of so many calls, and of no copy under this size. */
const MOST_STACKS = 256;
const LEAST_COPY = 512;

const bySlot: CodeBranch[] = [];
const byFile = new Map<string, CodeBranch[]>();
let slotsKnown = 0;

function learnBranches(): void {
  if (slotsKnown === countersUsed()) return;
  slotsKnown = countersUsed();
  for (const { file, firstSlot, branches } of instrumentedModules()) {
    if (bySlot[firstSlot]) continue;
    const idOf = (key: string): string => `${basename(file)}#${key}`;
    const own = branches.map(({ key, line, endLine, operations, leaves }) => ({
      id: idOf(key),
      file,
      line,
      endLine,
      operations,
      leaves: leaves && idOf(leaves),
    }));
    for (const [index, branch] of own.entries()) bySlot[firstSlot + index] = branch;
    byFile.set(file, [...(byFile.get(file) ?? []), ...own]);
  }
}

export function branchAt(slot: number): CodeBranch {
  learnBranches();
  return bySlot[slot];
}

export function branchesIn(file: string): readonly CodeBranch[] {
  return byFile.get(file) ?? [];
}

/** Adds up amounts by the line of the subject that is calling. */
class Callers {
  readonly #totals = new Map<string, [SourceLine, number]>();
  #left = MOST_STACKS;
  #reading = false;

  add(amount: number): void {
    // Reading a stack calls the very built-ins that are being watched.
    if (this.#reading || this.#left-- <= 0) return;
    this.#reading = true;
    const [place] = ownPlacesOf(new Error());
    this.#reading = false;
    if (!place) return;
    const key = `${place.file}:${place.line}`;
    this.#totals.set(key, [place, amount + (this.#totals.get(key)?.[1] ?? 0)]);
  }

  get busiest(): SourceLine[] {
    return [...this.#totals.values()].sort((a, b) => b[1] - a[1]).map(([place]) => place);
  }
}

/** Tells `garbled` whenever bytes become text that has a replacement character. Returns what undoes this. */
function watchDecoding(garbled: Callers): () => void {
  type Decode = (this: unknown, ...args: unknown[]) => string;
  const methods = [
    [Buffer.prototype, 'toString'],
    [TextDecoder.prototype, 'decode'],
  ] as [Record<string, Decode>, string][];
  const undo = methods.map(([owner, name]) => {
    const original = owner[name];
    owner[name] = function (...args) {
      const text = original.apply(this, args);
      if (text.includes('\ufffd')) garbled.add(1);
      return text;
    };
    return (): void => {
      owner[name] = original;
    };
  });
  return () => {
    for (const each of undo) each();
  };
}

async function trace(work: () => Promise<unknown>, most = Number.POSITIVE_INFINITY): Promise<Trace> {
  const counts = new Map<string | symbol, number>();
  const order: (string | symbol)[][] = [[]];
  const isBounded = Number.isFinite(most);
  const times = new Map<string | symbol, number>();
  let latest: { slot: string | symbol; since: number } | undefined;
  const clock = (slot: string | symbol): void => {
    const since = performance.now();
    if (latest) times.set(latest.slot, (times.get(latest.slot) ?? 0) + since - latest.since);
    latest = { slot, since };
  };
  let total = 0;
  const recorder = new Proxy(
    {},
    {
      get(_, slot) {
        if (++total > most) throw new Error('stopped by framecheck');
        counts.set(slot, (counts.get(slot) ?? 0) + 1);
        if (isBounded) clock(slot);
        if (total <= LONGEST_ORDER) order[order.length - 1].push(slot);
        return 0;
      },
      set: () => true,
    },
  );
  const [garbled, copiers] = [new Callers(), new Callers()];
  const unwatch = watchDecoding(garbled);
  tracing.onCall = () => order.push([]);
  try {
    const note = (bytes: number): void => {
      total += bytes / BYTES_A_BRANCH;
      if (bytes >= LEAST_COPY) copiers.add(bytes);
    };
    await withStacks(() => countInto(recorder, isBounded ? () => countBuiltIns(work, note) : work));
  } finally {
    tracing.onCall = undefined;
    unwatch();
  }
  learnBranches();
  const branchOf = (slot: string | symbol): CodeBranch => bySlot[Number(slot)];
  const half = sum([...times.values()], (ms) => ms) / 2;
  const [slowest] = [...times].find(([, ms]) => ms > half) ?? [];
  return {
    slowest: slowest === undefined ? undefined : branchOf(slowest),
    counts: new Map([...counts].map(([slot, times]) => [branchOf(slot), times])),
    order: total <= LONGEST_ORDER ? order.map((slots) => slots.map(branchOf)) : undefined,
    garbled: garbled.busiest,
    copiers: copiers.busiest,
  };
}

/** Nothing in a process that has no instrumented code. */
export function localCoverage(): Coverage | undefined {
  return countersUsed() ? { trace, branchesIn } : undefined;
}
