// The coverage of a process. Its branches get counters beside those of JavaScript, so all that reads counters serves both.

import { at, isRecord, Problem, wanted } from '../../core/problem.ts';
import { revive } from '../../core/snapshot.ts';
import type { Branch } from '../../coverage/branches.ts';
import { disown, isOwnFile } from '../../coverage/own-code.ts';
import { claimCounters, comparisonWatcher, counters } from '../../coverage/runtime.ts';
import { noteScript } from '../../coverage/scripts.ts';
import type { CodeBranch, Coverage, Trace } from '../../coverage/trace.ts';
import { branchAt, branchesIn } from '../../coverage/tracer.ts';
import { countOf, listAt, type Message, recordOf, textOf } from './fields.ts';
import type { Locate } from './transcripts.ts';

/** What a case asks of a process that has coverage. */
export interface Watch {
  hits?: true;
  compare?: true;
  order?: true;
  most?: number;
}

/** A trace under way, by counters. */
interface Tracing {
  counts: Map<number, number>;
  order?: number[][];
  most?: number;
  slowest?: number;
}

/** The first counter of each part of a file. A process that is started again announces the same parts. */
const firstSlots = new Map<string, number>();

function branchOf(written: unknown, index: number): Branch {
  const { line, endLine = line, fn, key = index, lines } = recordOf(written);
  return {
    line: countOf(line, 'a number in "line"'),
    endLine: countOf(endLine, 'a number in "endLine"'),
    fn: fn === undefined ? undefined : String(fn),
    key: String(key),
    loadTime: false,
    operations:
      lines === undefined ? undefined : listAt({ lines }, 'lines').map((each) => countOf(each, 'numbers in "lines"')),
  };
}

export class RemoteCode implements Coverage {
  readonly branchesIn = branchesIn;
  readonly #locate: Locate;
  /** The counter of each of the process's branches, or -1 where there was no room. */
  readonly #slots: number[] = [];
  #tracing: Tracing | undefined;

  constructor(locate: Locate) {
    this.#locate = locate;
  }

  get known(): boolean {
    return this.#slots.length > 0;
  }

  /** Takes in the branches that any message may announce. */
  learn(message: Message): void {
    for (const [index, written] of (message.code === undefined ? [] : listAt(message, 'code')).entries()) {
      at(`code[${index}]`, () => {
        const unit = recordOf(written);
        const name = textOf(unit.file, 'a path in "file"');
        const found = this.#locate(name);
        const file = found ?? name;
        const part = unit.part === undefined ? undefined : String(unit.part);
        const branches = listAt(unit, 'branches').map(branchOf);
        const identity = `${file} ${part} ${branches.length}`;
        const firstSlot = firstSlots.get(identity) ?? claimCounters(branches.length);
        if (firstSlot !== undefined && !firstSlots.has(identity)) {
          firstSlots.set(identity, firstSlot);
          noteScript({ file, shifts: [], modules: [{ file, part, firstSlot, branches }] });
        }
        if (!found) disown([file]);
        for (const offset of branches.keys()) this.#slots.push(firstSlot === undefined ? -1 : firstSlot + offset);
      });
    }
  }

  /** `apart`: the case's own counts are wanted now. Otherwise they may be added to a later case's. */
  watch(apart: boolean): Watch {
    return {
      hits: apart || this.#tracing ? true : undefined,
      compare: comparisonWatcher() ? true : undefined,
      order: this.#tracing ? true : undefined,
      most: this.#tracing?.most,
    };
  }

  /** Plays back what a transcript says that its case ran, as if that had happened in this process. Returns how many branches that was. */
  take(transcript: Message): number {
    let steps = 0;
    const tracing = this.#tracing;
    const hits = transcript.hits === undefined ? [] : listAt(transcript, 'hits');
    for (let index = 0; index < hits.length; index += 2) {
      const slot = this.#slotOf(hits[index]);
      const times = countOf(hits[index + 1], 'a count after each branch in "hits"');
      steps += times;
      if (slot < 0) continue;
      if (tracing) tracing.counts.set(slot, times + (tracing.counts.get(slot) ?? 0));
      else counters[slot] = Math.min(255, counters[slot] + times);
    }
    if (tracing) {
      tracing.slowest = transcript.slowest === undefined ? undefined : this.#slotOf(transcript.slowest);
      const calls = transcript.order === undefined ? undefined : listAt(transcript, 'order');
      tracing.order = calls?.map((call) => listAt({ order: call }, 'order').map((branch) => this.#slotOf(branch)));
    }
    const report = transcript.compared !== undefined && comparisonWatcher();
    for (const pair of report ? listAt(transcript, 'compared') : []) {
      if (!Array.isArray(pair) || pair.length !== 3) throw wanted('[site, left, right] in "compared"', pair);
      const [left, right] = pair.slice(1).map((side) => (isRecord(side) ? revive(side) : side));
      // Below zero, a site is apart from those of JavaScript.
      if (report) report(-1 - Number(pair[0]), left, right);
    }
    return steps;
  }

  async trace(work: () => Promise<unknown>, most?: number): Promise<Trace> {
    const tracing: Tracing = { counts: new Map(), most };
    this.#tracing = tracing;
    try {
      await work();
    } finally {
      this.#tracing = undefined;
    }
    const all = [...tracing.counts].map(([slot, times]): [CodeBranch, number] => [branchAt(slot), times]);
    // What a library does for the subject guides the fuzzer, but would make every cause look alike.
    const ownFiles = new Set([...new Set(all.map(([{ file }]) => file))].filter((file) => isOwnFile(file)));
    const counts = new Map(ownFiles.size ? all.filter(([{ file }]) => ownFiles.has(file)) : all);
    const order = tracing.order?.map((slots) => slots.map(branchAt).filter((branch) => counts.has(branch)));
    return { counts, order, slowest: tracing.slowest === undefined ? undefined : branchAt(tracing.slowest) };
  }

  #slotOf(branch: unknown): number {
    const slot = this.#slots[countOf(branch, 'the number of a branch')];
    if (slot === undefined) throw new Problem(`branch ${branch} has not been announced in "code"`);
    return slot;
  }
}
