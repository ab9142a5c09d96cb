import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Case } from '../../core/case.ts';
import { inputOf, sizeOf, whole } from '../../core/case.ts';
import { count } from '../../core/difference.ts';
import { grouped } from '../../core/figures.ts';
import { mergeReach } from '../../core/reach.ts';
import type { Part, SubjectResult } from '../../core/result.ts';
import type { Kind } from '../../core/transcript.ts';
import { unpackBatch } from '../../sources/fuzz/last-batch.ts';
import { Corpus } from '../../store/corpus.ts';
import type { AskOptions } from '../pool/session.ts';
import { Session } from '../pool/session.ts';
import type { Death } from '../pool/worker-process.ts';
import { FUZZ } from '../replay/regressions.ts';
import { FuzzTriage } from '../triage/fuzz-triage.ts';
import { triage } from '../triage/triage.ts';
import type { SubjectInfo } from '../worker/protocol.ts';
import type { RoundResult } from '../worker/tools/fuzz.ts';
import type { Assignment } from './assignment.ts';
import type { Covered } from './subject-run.ts';
import { SubjectRun } from './subject-run.ts';

export interface Plan {
  /** How long the campaign on one subject may take, asked as it begins. */
  ms(subject: SubjectInfo): number;
  runs: number;
  corpus: string;
  /** Captured bytes. */
  seeds: readonly Buffer[];
  bail: boolean;
  minimise: boolean;
  onRound(campaign: Campaign): void;
}

/** Short, so that what is found is soon on disk and with the other workers. */
const ROUND = { ms: 400, first: 128, runs: 32_768 };
/** The share of the time that is kept for confirming the last round's failures. */
const WIND_UP = 0.04;

/** Fuzzes one subject on every job. */
export class Campaign extends SubjectRun {
  readonly ready = false;
  readonly unclaimed = 0;
  edges = 0;
  entries = 0;
  readonly #plan: Plan;
  readonly #corpus: Corpus;
  readonly #triage: FuzzTriage;
  /** Every case that a new worker is to start from. */
  #pool: Case[] = [];
  #ran = 0;
  #granted = 0;
  #deadline = Number.POSITIVE_INFINITY;
  readonly #loops = new Set<string>();
  #covered: Required<Omit<Covered, 'remarks'>> = { check: FUZZ, oracles: [], untested: [], files: [] };

  constructor(assignment: Assignment, plan: Plan) {
    super(assignment);
    this.#plan = plan;
    this.#corpus = Corpus.of(plan.corpus, this.info.name);
    this.#triage = new FuzzTriage(super.session(), this.findings);
  }

  get cases(): number {
    return this.probeCases + this.#ran;
  }

  /** Every shard fuzzes every subject, which counts as one unit of work. An absent subject is absent from all. */
  get part(): Part {
    const { name, absent } = this.info;
    return { subject: name, units: 1, of: this.assignment.settings.shard?.count ?? 1, whole: absent !== undefined };
  }

  override session(): Session {
    return this.#triage.session;
  }

  /** The whole campaign. Its time is for probing, searching, shrinking and confirming. */
  async step(session: Session): Promise<void> {
    const [start, ms] = [performance.now(), this.#plan.ms(this.info)];
    const { jobs } = this.assignment.settings;
    this.context.deadline = start + ms;
    if (await this.probe(session, [], FUZZ)) {
      await this.findings.add(session, await this.findings.recall(session));
      await this.#gather(session);
      // However long it took to get here, there is some time to search.
      this.#deadline = Math.max(start + ms * (1 - WIND_UP), performance.now() + ms / 4);
      await Promise.all(Array.from({ length: jobs }, (_, lane) => this.#lane(lane)));
      this.#noteEarlyEnd();
    } else await this.findings.add(session, await triage(session, this.fromProbe, []));
    this.stage = 'done';
    this.#plan.onRound(this);
  }

  get #hasBailed(): boolean {
    return this.#plan.bail && this.findings.unexpected;
  }

  #noteEarlyEnd(): void {
    const { runs } = this.#plan;
    if (!Number.isFinite(runs) || this.#granted >= runs) return;
    const why = this.#hasBailed ? '--bail stopped it at a finding' : '--time ran out';
    this.notes.push(`It ran ${grouped(this.#granted)} of the ${count(runs, 'case')} of --runs: ${why}.`);
  }

  /** Reads the corpus on disk, and the captured bytes. */
  async #gather(session: Session): Promise<void> {
    const { entries, flaws } = this.#corpus.read();
    if (flaws.length) this.notes.push(`Skipped ${count(flaws.length, 'corpus file')}. The first: ${flaws[0]}`);
    const {
      roles: [role],
      options,
    } = this.info;
    const captured = (role === 'buffer' ? [] : this.#plan.seeds).map((input) => ({
      file: '',
      stored: { role, options, chunks: whole(input).map(() => input.toString('hex')) },
    }));
    const read: { file: string; test: Case }[] = [];
    for (const { file, stored } of [...captured, ...entries]) {
      const outcome = await session.use('cases', 'read', stored);
      if (!outcome.death && outcome.reply.test) read.push({ file, test: outcome.reply.test });
    }
    read.sort((a, b) => sizeOf(a.test) - sizeOf(b.test));
    this.#pool = read.map(({ test }) => test);
    this.entries = entries.length;
    if (this.#plan.minimise) await this.#minimise(read.map(({ file }) => file));
  }

  /** Deletes the entries that add nothing. `files` has the file of each case of the pool, if it has one. */
  async #minimise(files: readonly string[]): Promise<void> {
    const session = this.#instrumented();
    const outcome = await session.use('fuzz', 'round', { label: '', runs: 0, ms: 0, imports: this.#pool, fatal: [] });
    session.close();
    if (outcome.death) return;
    const isKept = (index: number): boolean => outcome.reply.useful[index] || !files[index];
    for (const file of files.filter((_, index) => !isKept(index))) {
      this.#corpus.remove(file);
      this.entries--;
    }
    this.#pool = this.#pool.filter((_, index) => isKept(index));
  }

  #instrumented(): Session {
    const session = new Session({ ...this.context, instrument: true });
    // Code that a worker has already loaded can no longer be instrumented.
    session.close();
    return session;
  }

  #hasFound(kind: Kind): boolean {
    return this.findings.all.some((finding) => finding.kind === kind);
  }

  async #lane(lane: number): Promise<void> {
    const session = this.#instrumented();
    const lastBatch = join(this.context.pool.scratch, randomUUID());
    const { seed, shard } = this.assignment.settings;
    let known = new Set<Case>();
    let oneByOne = false;
    // What a round finds dies with its worker, so rounds start short, and are short again after a death.
    let length = ROUND.first;
    for (let round = 0; !this.#hasBailed; round++) {
      const left = this.#deadline - performance.now();
      const runs = Math.min(length, this.#plan.runs - this.#granted);
      if (left <= 0 || runs <= 0) break;
      this.#granted += runs;
      const imports = this.#pool.filter((test) => !known.has(test));
      for (const test of imports) known.add(test);
      const args = {
        label: [seed, ...(shard ? [`shard ${shard.index}`] : []), lane, round].join(' '),
        runs,
        // A campaign of so many runs must not depend on the clock, or its seed would not repeat it.
        ms: Number.isFinite(left) ? Math.min(ROUND.ms, left) : left,
        imports,
        // A worker's first round also has to start it, and may not come to nothing.
        limitMs: round ? left : Math.max(left, ROUND.ms),
        fatal: this.#triage.fatal,
        hazards: { loops: [...this.#loops], allocations: this.#hasFound('memory') },
        lastBatch,
      };
      const options: AskOptions = { oneByOne, shortTimeout: this.#hasFound('hang') };
      const outcome = await session.use('fuzz', 'round', args, options);
      this.#ran += outcome.cases;
      length = outcome.death ? ROUND.first : Math.min(ROUND.runs, 2 * length);
      this.#granted -= Math.max(0, runs - Math.max(1, outcome.cases));
      if (outcome.death) {
        known = new Set();
        // A death that its last batch does not explain came from an earlier case, which only a careful worker can name.
        oneByOne = !(await this.#findFatalCase(outcome.death, lastBatch));
      } else {
        for (const test of this.#harvest(outcome.reply)) known.add(test);
        await this.#triage.consider(outcome.reply.failures);
      }
      this.#plan.onRound(this);
    }
    session.close();
  }

  /** Takes in what a round has shown. Returns the cases that are new to the corpus. */
  #harvest({ failures, untested, oracles, files, edges, found }: RoundResult): Case[] {
    for (const loop of failures.flatMap(({ fault }) => fault.loops ?? [])) this.#loops.add(loop);
    const before = this.#covered;
    this.#covered = {
      check: FUZZ,
      untested: [...new Set([...before.untested, ...untested])],
      oracles: [...new Set([...before.oracles, ...oracles])],
      files: mergeReach([...before.files, ...files]),
    };
    this.edges = Math.max(this.edges, edges);
    const added = found.filter(({ stored }) => this.#corpus.add(stored)).map(({ test }) => test);
    this.entries += added.length;
    this.#pool.push(...added);
    return added;
  }

  /** Finds the case that killed a worker. Returns whether there was one. */
  async #findFatalCase(death: Death, lastBatch: string): Promise<boolean> {
    let tests: Case[] = death.test ? [death.test] : [];
    if (!death.test && existsSync(lastBatch)) {
      const bytes = readFileSync(lastBatch);
      tests = bytes.length ? unpackBatch(bytes) : [];
    }
    const culprit = await this.#triage.suspects(tests, death);
    // A fatal entry of the corpus would kill every worker at its start.
    if (culprit)
      this.#pool = this.#pool.filter((test) => test.role === 'buffer' || !test.input.equals(inputOf(culprit)));
    return culprit !== undefined;
  }

  result(): SubjectResult {
    const { cases, findings } = this;
    const searched = this.stage === 'done' && cases > 0 && !this.probed?.unusable;
    const failed = findings.unexpected || findings.drift.length > 0;
    const status = failed ? 'failed' : findings.all.length ? 'known' : searched ? 'passed' : 'not-run';
    const checks = { [FUZZ]: { status, cases, unsupported: 0 } } as const;
    return { ...this.resultOf(status, checks, [this.#covered]), fuzz: { edges: this.edges, corpus: this.entries } };
  }
}
