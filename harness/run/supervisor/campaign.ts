import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Case, inputOf, sizeOf, whole } from '../../core/case.ts';
import { count } from '../../core/difference.ts';
import type { FileReach } from '../../core/reach.ts';
import { mergeReach } from '../../core/reach.ts';
import type { OracleName, SubjectResult } from '../../core/result.ts';
import type { Vector } from '../../core/vector.ts';
import { unpackBatch } from '../../sources/fuzz/last-batch.ts';
import type { SubjectBaseline } from '../../store/baseline-file.ts';
import { Corpus } from '../../store/corpus.ts';
import { ENCODER_UNTESTED } from '../../subjects/messages.ts';
import type { Base } from '../against/bases.ts';
import { Meter, Session, type SessionContext } from '../pool/session.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import type { Death, Outcome } from '../pool/worker-process.ts';
import type { Settings } from '../settings/settings.ts';
import { FindingStore } from '../triage/finding-store.ts';
import type { SubjectInfo } from '../worker/protocol.ts';
import { basisOf, subjectHeader } from './subject-result.ts';

export interface Plan {
  /** For all the subjects together. */
  ms: number;
  runs: number;
  corpus: string;
  /** Captured bytes. */
  seeds: readonly Buffer[];
  against?: SubjectInfo;
  /** The other version of each subject, by name. */
  bases?: ReadonlyMap<string, Base>;
  bail: boolean;
  minimise: boolean;
}

/** Short, so that what is found is soon on disk and with the other workers. */
const ROUND = { ms: 400, first: 128, runs: 32_768 };

/** The share of the time that is kept for confirming the last round's failures. */
const WIND_UP = 0.04;

/** Fuzzes one subject on every job. */
export class Campaign {
  readonly store: FindingStore;
  cases = 0;
  edges = 0;
  entries = 0;
  finished = false;
  readonly #info: SubjectInfo;
  readonly #plan: Plan;
  readonly #settings: Settings;
  readonly #context: SessionContext;
  readonly #corpus: Corpus;
  readonly #notes: string[] = [];
  /** Every case that a new worker is to start from. */
  #pool: Case[] = [];
  #granted = 0;
  #deadline = Number.POSITIVE_INFINITY;
  #hangs = false;
  readonly #loops = new Set<string>();
  #hollow: string | undefined;
  #files: FileReach[] = [];
  readonly #oracles = new Set<OracleName>();

  constructor(info: SubjectInfo, vectors: Vector[], plan: Plan, settings: Settings, pool: WorkerPool) {
    this.#info = info;
    this.#plan = plan;
    this.#settings = settings;
    const base = plan.bases?.get(info.name);
    this.#notes.push(...(base?.notes ?? []));
    const opening = {
      subject: info,
      vectors,
      effort: 1,
      against: plan.against,
      base: base?.subject,
      changed: base?.changed,
    };
    this.#context = { pool, limits: settings.limits, meter: new Meter(), opening };
    this.#corpus = Corpus.of(plan.corpus, info.name);
    this.store = new FindingStore(new Session(this.#context), info);
  }

  /** `ms` is for all of it: probing, searching, shrinking and confirming. */
  async run(ms: number, baseline: SubjectBaseline | undefined, onRound: () => void): Promise<void> {
    const start = performance.now();
    this.#context.deadline = start + ms;
    const { store } = this;
    const { session } = store;
    if (this.#info.absent !== undefined) this.#notes.push(`Not run: ${this.#info.absent}`);
    else if (await this.#probe(session)) {
      if (baseline) await store.recall(baseline, this.#settings.baseline);
      await this.#gather(session);
      // However long it took to get here, there is some time to search.
      this.#deadline = Math.max(start + ms * (1 - WIND_UP), performance.now() + ms / 4);
      await Promise.all(Array.from({ length: this.#settings.jobs }, (_, lane) => this.#lane(lane, onRound)));
      this.#noteEarlyEnd();
      // Instrumented code has other offsets, so coverage comes from the corpus in a plain worker.
      if (this.#settings.coverage) await session.ask('attempt', { tests: this.#pool });
    }
    session.close();
    this.finished = true;
  }

  #noteEarlyEnd(): void {
    const { runs, bail } = this.#plan;
    if (!Number.isFinite(runs) || this.#granted >= runs) return;
    const why = bail && this.store.unexpected ? '--bail stopped it at a finding' : '--time ran out';
    this.#notes.push(
      `It ran ${this.#granted.toLocaleString('en-US')} of the ${count(runs, 'case')} of --runs: ${why}.`,
    );
  }

  async #probe(session: Session): Promise<boolean> {
    const outcome = await session.ask('probe', { checks: [] }, { oneByOne: true });
    this.cases += outcome.cases;
    if (outcome.death) {
      this.#notes.push('It did not survive probing, so it was not fuzzed.');
      await this.store.death(outcome.death);
      return false;
    }
    const { profile, shared, hollow, notes = [] } = outcome.reply;
    this.#context.opening.profile = profile;
    this.#notes.push(...notes);
    this.#hollow = hollow;
    if (hollow) return false;
    if (!shared) return true;
    this.#notes.push('Its instances share state. Each case would spoil the next, so it was not fuzzed.');
    await this.store.consider([shared]);
    return false;
  }

  /** Reads the corpus on disk, and the captured bytes. */
  async #gather(session: Session): Promise<void> {
    const { entries, flaws } = this.#corpus.read();
    if (flaws.length) this.#notes.push(`Skipped ${count(flaws.length, 'corpus file')}. The first: ${flaws[0]}`);
    const role = this.#info.roles[0];
    const captured =
      role === 'buffer'
        ? []
        : this.#plan.seeds.map((input) => ({
            file: '',
            stored: { role, options: this.#info.options, chunks: whole(input).map(() => input.toString('hex')) },
          }));
    const read: { file: string; test: Case }[] = [];
    for (const { file, stored } of [...captured, ...entries]) {
      const outcome = await session.ask('read', { stored });
      if (!outcome.death && outcome.reply.test) read.push({ file, test: outcome.reply.test });
    }
    read.sort((a, b) => sizeOf(a.test) - sizeOf(b.test));
    this.#pool = read.map(({ test }) => test);
    this.entries = entries.length;
    if (!this.#plan.minimise) return;
    const measurer = this.#instrumented();
    const outcome = await measurer.ask('fuzz', {
      label: '',
      runs: 0,
      ms: 0,
      imports: this.#pool,
      fatal: [],
      lastBatch: this.#scratchFile(),
    });
    measurer.close();
    for (const [index, { file }] of outcome.death ? [] : read.entries()) {
      if (!file || outcome.death || outcome.reply.useful[index]) continue;
      this.#corpus.remove(file);
      this.entries--;
    }
    if (!outcome.death) this.#pool = this.#pool.filter((_, index) => outcome.reply.useful[index] || !read[index].file);
  }

  #instrumented(): Session {
    const session = new Session({ ...this.#context, instrument: true });
    // Code that a worker has already loaded can no longer be instrumented.
    session.close();
    return session;
  }

  #scratchFile(): string {
    return join(this.#context.pool.scratch, randomUUID());
  }

  async #lane(lane: number, onRound: () => void): Promise<void> {
    const session = this.#instrumented();
    const lastBatch = this.#scratchFile();
    const { shard } = this.#settings;
    let known = new Set<Case>();
    let oneByOne = false;
    // What a round finds dies with its worker, so rounds start short, and are short again after a death.
    let length = ROUND.first;
    for (let round = 0; !(this.#plan.bail && this.store.unexpected); round++) {
      const left = this.#deadline - performance.now();
      const ms = Math.min(ROUND.ms, left);
      const runs = Math.min(length, this.#plan.runs - this.#granted);
      if (ms <= 0 || runs <= 0) break;
      this.#granted += runs;
      const imports = this.#pool.filter((test) => !known.has(test));
      for (const test of imports) known.add(test);
      // A campaign of so many runs must not depend on the clock, or its seed would not repeat it.
      const args = {
        label: [this.#settings.seed, ...(shard ? [`shard ${shard.index}`] : []), lane, round].join(' '),
        runs,
        ms: Number.isFinite(this.#plan.ms) ? ms : Number.POSITIVE_INFINITY,
        imports,
        // A worker's first round also has to start it, and may not come to nothing.
        limitMs: round ? left : Math.max(left, ROUND.ms),
        fatal: this.store.fatal,
        hazards: { loops: [...this.#loops], allocations: this.store.findings.some(({ kind }) => kind === 'memory') },
        lastBatch,
      };
      const outcome: Outcome<'fuzz'> = await session.ask('fuzz', args, { oneByOne, shortTimeout: this.#hangs });
      this.cases += outcome.cases;
      length = outcome.death ? ROUND.first : Math.min(ROUND.runs, 2 * length);
      this.#granted -= Math.max(0, runs - Math.max(1, outcome.cases));
      if (outcome.death) {
        known = new Set();
        // A death that its last batch does not explain came from an earlier case, which only a oneByOne worker can name.
        oneByOne = !(await this.#findFatalCase(outcome.death, lastBatch));
      } else {
        for (const loop of outcome.reply.failures.flatMap(({ fault }) => fault.loops ?? [])) this.#loops.add(loop);
        for (const note of outcome.reply.blind.map((reason) => `fuzz: ${reason}.`))
          if (!this.#notes.includes(note)) this.#notes.push(note);
        this.#files = mergeReach([...this.#files, ...outcome.reply.files]);
        for (const name of outcome.reply.oracles) this.#oracles.add(name);
        this.edges = Math.max(this.edges, outcome.reply.edges);
        for (const { test, stored } of outcome.reply.found) {
          if (!this.#corpus.add(stored)) continue;
          this.entries++;
          this.#pool.push(test);
          known.add(test);
        }
        await this.store.consider(outcome.reply.failures);
      }
      onRound();
    }
    session.close();
  }

  /** Finds the case that killed a worker. Returns whether there was one. */
  async #findFatalCase(death: Death, lastBatch: string): Promise<boolean> {
    let tests: Case[] = death.test ? [death.test] : [];
    if (!death.test && existsSync(lastBatch)) {
      const bytes = readFileSync(lastBatch);
      tests = bytes.length ? unpackBatch(bytes) : [];
    }
    const culprit = await this.store.suspects(tests, death);
    this.#hangs ||= this.store.findings.some(({ kind }) => kind === 'hang');
    // A fatal entry of the corpus would kill every worker at its start.
    if (culprit)
      this.#pool = this.#pool.filter((test) => test.role === 'buffer' || !test.input.equals(inputOf(culprit)));
    return culprit !== undefined;
  }

  result(): SubjectResult {
    const { profile } = this.#context.opening;
    const { unexpected, findings, drift } = this.store;
    const status =
      unexpected || drift.length
        ? 'failed'
        : findings.length
          ? 'known'
          : this.finished && this.cases && !this.#hollow
            ? 'passed'
            : 'not-run';
    return {
      ...subjectHeader(this.#info, profile),
      status,
      cases: this.cases,
      seconds: Number(this.#context.meter.seconds.toFixed(4)),
      checks: { fuzz: { status, cases: this.cases, unsupported: 0 } },
      fuzz: { edges: this.edges, corpus: this.entries },
      ...basisOf(this.#info, [...this.#oracles], this.#files),
      hollow: this.#hollow,
      notes:
        this.#oracles.has('round-trip') && !this.#context.opening.profile?.structured
          ? this.#notes.filter((note) => note !== ENCODER_UNTESTED)
          : this.#notes,
    };
  }
}
