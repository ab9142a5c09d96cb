import { resolve } from 'node:path';
import type { Case } from '../../core/case.ts';
import { sizeOf } from '../../core/case.ts';
import type { LineRange } from '../../core/explanation.ts';
import type { Random } from '../../core/random.ts';
import { counters } from '../../coverage/runtime.ts';
import { instrumentedModules } from '../../coverage/scripts.ts';

/** How many cases are kept for each branch around a changed line. */
const KEPT = 8;

interface Mark {
  slot: number;
  /** Its number of lines. */
  size: number;
  takers: Case[];
}

/** Steers a campaign toward some lines, by the cases that have come closest to each. */
export class Aim {
  /** For each range of lines, the branches that hold it, the innermost first. */
  readonly #chains: Mark[][];
  readonly #marks: Mark[];

  constructor(lines: readonly LineRange[]) {
    const marks = new Map<number, Mark>();
    this.#chains = lines
      .map(({ file, line, endLine }) =>
        instrumentedModules()
          .filter((module) => module.file === resolve(file))
          .flatMap(({ firstSlot, branches }) =>
            branches.flatMap((branch, index) => {
              if (branch.loadTime || branch.endLine < line || branch.line > endLine) return [];
              const slot = firstSlot + index;
              marks.set(slot, marks.get(slot) ?? { slot, size: branch.endLine - branch.line, takers: [] });
              return marks.get(slot) ?? [];
            }),
          )
          .sort((a, b) => a.size - b.size),
      )
      .filter((chain) => chain.length > 0);
    this.#marks = [...marks.values()];
  }

  /** The branches around the lines that the counters show as taken. Ask before they are cleared. */
  taken(): Mark[] {
    return this.#marks.filter(({ slot }) => counters[slot] > 0);
  }

  /** Remembers a case for the branches that it took: always if it showed something new, and otherwise while few have. */
  note(test: Case, taken: readonly Mark[], isNew: boolean): void {
    for (const { takers } of sizeOf(test) <= 1024 ? taken : []) {
      if ((isNew || takers.length < 2) && takers.push(test) > KEPT) takers.splice(2, 1);
    }
  }

  /** A case that has come as close to one of the lines as any. */
  pick(random: Random): Case | undefined {
    const reached = random.pick(this.#chains)?.filter(({ takers }) => takers.length) ?? [];
    const closest = random.pick(reached.filter(({ size }) => size <= reached[0].size + 2));
    return closest && random.pick(closest.takers);
  }
}
