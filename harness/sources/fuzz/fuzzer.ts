import { openSync, writeSync } from 'node:fs';
import { type Case, inputOf, sizeOf } from '../../core/case.ts';
import { inTime, isOverdue } from '../../core/deadline.ts';
import { Random } from '../../core/random.ts';
import type { Fault } from '../../core/transcript.ts';
import { type Hazards, runaways } from '../../coverage/runaways.ts';
import { traceComparisons } from '../../coverage/runtime.ts';
import type { Group, Source } from '../source.ts';
import type { Aim } from './aim.ts';
import { packBatch } from './last-batch.ts';
import type { Mutator } from './mutator.ts';
import { Novelty } from './novelty.ts';

export interface Round {
  /** Seeds the choices of this round. */
  label: string;
  /** It ends after this many cases or this long, whichever comes first. */
  runs: number;
  ms: number;
  /** It ends early once each input that reached a new branch has been explored, and this many cases in a row have reached no new branch. */
  patience?: number;
  /** It ends early once this many cases have differed from another version. */
  mostChanges?: number;
  /** Cases from the corpus on disk, and from other workers. */
  imports: Case[];
  /** Inputs that are known to kill the process. A case that holds one is not run. */
  fatal: Buffer[];
  hazards?: Hazards;
  /** Each batch is written here before it runs, for the supervisor to find if the process dies. */
  lastBatch?: string;
}

/** What a round has added to the corpus. */
export interface Harvest {
  /** New entries for the corpus. */
  found: Case[];
  /** For each import, whether it showed anything that the ones before it had not. */
  useful: boolean[];
  edges: number;
}

/** These bound the memory of a campaign, however long it runs. */
const MOST_ENTRIES = 8192;
const MOST_UNEXPLORED = 256;
const MOST_LEADS = 24;
const MOST_SIGNED = 300;
/** How many shapes of results may earn a place in the corpus: with edges to go by, and without. */
const MOST_SHAPES = { guided: 64, unguided: 2048 };

type Steps = AsyncIterable<Group<Case, unknown, unknown> | 'flush'>;

/** What the fuzzer needs of the engine. */
export interface CaseRunner {
  /** How many runs there have been. */
  readonly cases: number;
  /** Runs a case outside the loop, to see what it compares. */
  evaluate(test: Case, patience: 'quick', untimed: boolean): Promise<unknown>;
}

/** One worker's share of a campaign: it keeps what reaches new code, and breeds from that. */
export class Fuzzer {
  /** The entries that reached new code, or without coverage, those with a new kind of result. */
  readonly milestones: Case[] = [];
  readonly #mutator: Mutator<Case, unknown, unknown>;
  readonly #runner: CaseRunner;
  readonly #aim: Aim | undefined;
  readonly #novelty = new Novelty();
  /** Of the accepted inputs alone, where the mutator tells them from the rest. */
  readonly #acceptedNovelty = new Novelty();
  readonly #explored = new WeakSet<Case>();
  readonly #shapes = new Set<number>();
  readonly #corpus: Case[] = [];
  readonly #unexplored: Case[] = [];
  /** The entries that last reached new code. */
  #frontier: Case[] = [];
  readonly #leads: Case[] = [];
  #exploring: Iterator<Case> | undefined;
  #fresh = new Set<Case>();
  #useful: boolean[] = [];
  #fatal: readonly Buffer[] = [];
  #signed = 0;
  #changes = 0;
  /** How many cases had run when one last reached a new branch. */
  #lastFind = 0;
  #seeded = false;
  #descriptor: number | undefined;

  constructor(mutator: Mutator<Case, unknown, unknown>, runner: CaseRunner, aim?: Aim) {
    this.#aim = aim;
    this.#mutator = mutator;
    this.#runner = runner;
    this.#novelty.discard();
  }

  /** The cases of one round. */
  source(round: Round): Source<Case, unknown, unknown> {
    return { groups: () => this.#round(round), batch: Number.POSITIVE_INFINITY, executed: this.#executed };
  }

  /** What the last round has added. */
  harvest(): Harvest {
    const found = [...this.#fresh];
    this.#fresh = new Set();
    return { found, useful: this.#useful, edges: this.#novelty.edges };
  }

  async *#round(round: Round): Steps {
    const { label, runs, ms, imports, fatal, hazards, lastBatch } = round;
    if (hazards) runaways.avoid(hazards);
    this.#fatal = fatal;
    const random = new Random(label);
    const [mutator, runner] = [this.#mutator, this.#runner];
    const [deadline, lastCase] = [performance.now() + ms, runner.cases + runs];
    if (lastBatch) this.#descriptor ??= openSync(lastBatch, 'w');
    this.#signed = 0;

    for (let from = 0; from < imports.length && !isOverdue(); from += mutator.batch)
      yield* this.#groups(imports.slice(from, from + mutator.batch));
    this.#useful = imports.map((test) => this.#fresh.has(test));
    this.#fresh = new Set();
    if (!this.#seeded && runs > 0) this.#exploring = mutator.seeds(random)[Symbol.iterator]();
    this.#seeded ||= runs > 0;

    // Turns are counted too, as the mutator may leave out every case of a batch.
    for (let turn = 0; turn < 2 * runs && runner.cases < lastCase; turn++) {
      if (performance.now() >= deadline || isOverdue() || this.#endsEarly(round)) return;
      const batch: Case[] = [];
      const explores = mutator.systematic ? turn % 8 < 7 : turn % 3 < (round.patience ? 2 : 1);
      if (explores || !this.#corpus.length) await this.#explore(batch, random);
      while (batch.length < mutator.batch && this.#corpus.length)
        batch.push(...mutator.mutate(this.#parent(random), random.pick(this.#corpus), random));
      if (!batch.length) batch.push(...mutator.seeds(random));
      yield* this.#groups(batch.slice(0, Math.max(0, lastCase - runner.cases)));
    }
  }

  #endsEarly({ patience = Number.POSITIVE_INFINITY, mostChanges = Number.POSITIVE_INFINITY }: Round): boolean {
    const idle =
      this.#runner.cases > this.#lastFind + patience &&
      !this.#unexplored.some((test) => this.milestones.includes(test));
    return idle || this.#changes >= mostChanges;
  }

  readonly #executed = (test: Case): void => {
    if (!this.#mutator.accepted) this.#readCounters(test);
  };

  /** Keeps the case if the counters show anything new. A rejected input is kept only for a new branch. */
  #readCounters(test: Case, accepted?: boolean): void {
    const aimed = this.#aim?.taken() ?? [];
    const anyNews = this.#novelty.take(!accepted);
    const news = accepted ? this.#acceptedNovelty.take() : anyNews;
    const isNew = news !== undefined && accepted !== false;
    this.#aim?.note(test, aimed, isNew);
    if (news === 'edge') this.#lastFind = this.#runner.cases;
    if (news === 'edge' || isNew) this.#keep(test, news === 'edge');
  }

  readonly #judged = (test: Case, fault: Fault | undefined, transcript: unknown): boolean => {
    if (fault?.loops) {
      this.#drop(test);
      return false;
    }
    if (fault?.kind === 'changed') this.#changes++;
    if (this.#mutator.accepted) this.#readCounters(test, this.#mutator.accepted(test, transcript));
    const shape = this.#mutator.shapeOf(test, transcript);
    if (!this.#shapes.has(shape) && this.#shapes.size < MOST_SHAPES[this.#novelty.edges ? 'guided' : 'unguided']) {
      this.#shapes.add(shape);
      this.#keep(test, false);
    }
    // A fault that most cases show must not take all the time, nor hide a rare one of another kind.
    return fault !== undefined && (this.#signed++ < MOST_SIGNED || this.#fresh.has(test) || this.#signed % 16 === 0);
  };

  #keep(test: Case, newEdge: boolean): void {
    if (this.#fresh.has(test) || (this.#corpus.length >= MOST_ENTRIES && !newEdge)) return;
    this.#fresh.add(test);
    this.#corpus.push(test);
    if (newEdge || !this.#novelty.edges) this.milestones.push(test);
    const { systematic } = this.#mutator;
    if (sizeOf(test) > 1024 || (systematic && !newEdge)) return;
    // The stack is worked from its top. New code goes there, unless all wait their turn at the bottom, as a new count does.
    if (newEdge && !systematic) this.#unexplored.push(test);
    else this.#unexplored.unshift(test);
    if (this.#unexplored.length > MOST_UNEXPLORED) this.#unexplored.splice(MOST_UNEXPLORED / 2, 1);
    if (newEdge) this.#frontier = [test, ...this.#frontier.slice(0, 15)];
  }

  /** A case that was cut off would breed more of its kind, and stall whoever reads the corpus. */
  #drop(test: Case): void {
    if (!this.#fresh.delete(test)) return;
    for (const list of [this.#corpus, this.milestones, this.#unexplored, this.#frontier])
      if (list.includes(test)) list.splice(list.indexOf(test), 1);
  }

  #parent(random: Random): Case {
    const aimed = this.#aim && random.oneIn(2) ? this.#aim.pick(random) : undefined;
    if (aimed) return aimed;
    if (this.#frontier.length && random.oneIn(3)) return random.pick(this.#frontier);
    const [a, b] = [random.pick(this.#corpus), random.pick(this.#corpus)];
    return inputOf(a).length <= inputOf(b).length ? a : b;
  }

  /** First what is near the aim, or reached new code. Then what earlier exploring led to, and now and then any mutant. */
  #nextToExplore(random: Random): { test: Case; leads: boolean } | undefined {
    const aimed = this.#aim && random.oneIn(4) ? this.#aim.pick(random) : undefined;
    const { systematic = false } = this.#mutator;
    if (aimed && !this.#explored.has(aimed)) return { test: aimed, leads: systematic };
    if (systematic) {
      const test =
        (random.oneIn(4) ? undefined : this.#unexplored.pop()) ?? this.#leads.shift() ?? this.#unexplored.pop();
      return test && { test, leads: true };
    }
    const newest = this.#unexplored.at(-1);
    const lead = newest && this.#frontier.includes(newest) ? undefined : this.#leads.pop();
    if (lead) return { test: lead, leads: false };
    const test = this.#unexplored.pop();
    if (test) return { test, leads: this.#frontier.includes(test) };
    if (!this.#frontier.length || !random.oneIn(12)) return undefined;
    const [mutant] = this.#mutator.mutate(this.#parent(random), random.pick(this.#corpus), random);
    return mutant && sizeOf(mutant) <= 128 ? { test: mutant, leads: random.oneIn(8) } : undefined;
  }

  async #explore(batch: Case[], random: Random): Promise<void> {
    const { test: next, leads } = (this.#exploring ? undefined : this.#nextToExplore(random)) ?? {};
    if (next) {
      let room = leads ? MOST_LEADS : 0;
      const follow = (test: Case): void => {
        if (room-- > 0 && this.#leads.length < MOST_UNEXPLORED) this.#leads.push(test);
      };
      this.#explored.add(next);
      if (this.milestones.includes(next)) this.#lastFind = this.#runner.cases;
      this.#note([next]);
      const compared = this.#novelty.edges
        ? await traceComparisons(() => inTime(() => this.#runner.evaluate(next, 'quick', true)))
        : [];
      this.#novelty.discard();
      this.#exploring = this.#mutator.explore(next, compared, follow, this.milestones)[Symbol.iterator]();
    }
    while (this.#exploring && batch.length < this.#mutator.batch) {
      const step = this.#exploring.next();
      if (step.done) this.#exploring = undefined;
      else batch.push(step.value);
    }
  }

  #note(batch: readonly Case[]): void {
    if (this.#descriptor === undefined) return;
    const bytes = packBatch(batch);
    writeSync(this.#descriptor, bytes, 0, bytes.length, 0);
  }

  *#groups(all: readonly Case[]): Iterable<Group<Case, unknown, unknown> | 'flush'> {
    const batch = this.#fatal.length
      ? all.filter((test) => !this.#fatal.some((bytes) => inputOf(test).includes(bytes)))
      : all;
    this.#note(batch);
    for (const group of [...this.#mutator.group(batch, this.#executed), 'flush' as const]) {
      if (group !== 'flush') group.judged = this.#judged;
      yield group;
      // What ran on later ticks belongs to no one case.
      if (group === 'flush') this.#novelty.discard();
    }
  }
}
