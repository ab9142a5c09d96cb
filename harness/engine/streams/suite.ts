import { NO_BYTES } from '../../core/bytes.ts';
import type { StreamCase } from '../../core/case.ts';
import type { CheckName } from '../../core/check-names.ts';
import { within } from '../../core/deadline.ts';
import type { Expectation } from '../../core/expectation.ts';
import type { Evidence, Failure } from '../../core/failure.ts';
import { heartbeat } from '../../core/heartbeat.ts';
import { Problem } from '../../core/problem.ts';
import type { StoredCase } from '../../core/stored-case.ts';
import { readCase } from '../../core/stored-case.ts';
import type { Fault, Transcript } from '../../core/transcript.ts';
import { wait } from '../../executors/wait.ts';
import { resultBefore } from '../../oracles/change.ts';
import { encodedAgain } from '../../oracles/messages.ts';
import { rivalsResult } from '../../oracles/rival.ts';
import type { Target } from '../../sources/checks/check.ts';
import { plannedSource } from '../../sources/checks/planned-source.ts';
import { checks } from '../../sources/checks/registry.ts';
import { roundTripPlan } from '../../sources/checks/round-trips.ts';
import { recordedCase, termsOf } from '../../sources/checks/vectors.ts';
import type { Mutator } from '../../sources/fuzz/mutator.ts';
import type { StreamSource, Unit } from '../../sources/source.ts';
import type { LoadedSubject } from '../../subjects/validate.ts';
import type { RecordingMaker } from '../recording-maker.ts';
import type { Evaluation } from '../runner.ts';
import type { Suite, SuiteSettings } from '../suite.ts';
import { evidenceOf, shown } from './evidence.ts';
import { minimise, stepsFrom } from './minimise.ts';
import { minimiseMessages } from './minimise-messages.ts';
import { neighbourhoodOf } from './neighbours.ts';
import { probe } from './probe.ts';
import { StreamRunner } from './runner.ts';

/** How long a timer that a case left behind is given to go off. */
const LINGER_MS = 1200;
/** The longest that each case may have to wait for frames that come after its end. */
const LATEST_MS = 200;

async function* heldToBase(tests: Iterable<StreamCase> | AsyncIterable<StreamCase>): AsyncIterable<StreamCase> {
  for await (const test of tests) yield { ...test, against: true };
}

/** A decoder or an encoder: its cases are chunks of bytes. */
export class StreamSuite implements Suite<StreamCase, Expectation, Transcript> {
  readonly runner: StreamRunner;
  readonly #settings: SuiteSettings;

  constructor(subject: LoadedSubject, settings: SuiteSettings) {
    this.runner = new StreamRunner(subject, settings.profile);
    this.#settings = settings;
  }

  get target(): Target {
    const { vectors, effort, recorded = [], changed = [] } = this.#settings;
    return { ...this.runner.target(vectors, effort), recorded, changed };
  }

  probe(checks: readonly CheckName[] = []): ReturnType<Suite['probe']> {
    for (const vector of this.#settings.vectors) termsOf(this.runner.subject.space.format, vector);
    return probe(this.runner, () => this.#gaveFrames(checks));
  }

  /** Whether one of the checks holds the subject to frames that it gave before. */
  async #gaveFrames(checks: readonly CheckName[]): Promise<boolean> {
    const { base, subject } = this.runner;
    const results = checks.includes('vectors') ? this.target.recorded.map(({ expect }) => expect) : [];
    for (const input of base && checks.includes('against') ? subject.samples : [])
      results.push(
        await resultBefore(this.runner, { role: 'decode', options: subject.space.base, input, ends: [input.length] }),
      );
    return results.some((events) => events?.some((event) => 'frame' in event));
  }

  units(check: CheckName): Unit[] {
    return checks[check](this.target);
  }

  async mutator(): Promise<Mutator<StreamCase, Expectation, Transcript>> {
    return new (await import('../../sources/fuzz/stream-mutator.ts')).StreamMutator(this.target, this.runner);
  }

  async recordingMaker(): Promise<RecordingMaker<StreamCase>> {
    return (await import('./recording-maker.ts')).streamRecordingMaker(this);
  }

  /** The other version gets today's `normalize`, and today's samples to be probed with. */
  adoptBase(subject: LoadedSubject): void {
    const { normalizer, samples } = this.runner.subject;
    let base: StreamRunner | undefined;
    this.runner.base = async () => {
      if (base) return base;
      const runner = new StreamRunner({
        ...subject,
        normalizer,
        samples: subject.samples.length ? subject.samples : [...samples],
      });
      await within(Number.POSITIVE_INFINITY, () => probe(runner));
      base = runner;
      return runner;
    };
  }

  fuzzRound(label: string): StreamSource | undefined {
    const { target } = this;
    return target.messages && plannedSource(target, roundTripPlan(target, label, 24), 0);
  }

  get lateness(): number {
    const { lateMs = -1 } = this.runner.executors.decode.timing;
    if (lateMs > LATEST_MS)
      throw new Problem(
        'it emits frames long after its end, where they cannot be compared. Have end() return a promise that settles after the last frame.',
      );
    return lateMs + (this.runner.executors.encode.timing.lateMs ?? -1);
  }

  async compareWith(subject: LoadedSubject): Promise<void> {
    this.runner.rival = new StreamRunner(subject);
    await probe(this.runner.rival);
  }

  /** Where the model condemns a vector's case too, the case is free of the vector, and its bytes can shrink. */
  readonly failureOf = async (test: StreamCase, expected: Expectation, fault: Fault): Promise<Failure<StreamCase>> => {
    const { runner } = this;
    if (!test.pinned || fault.kind === 'changed') return runner.failure(test, expected, fault);
    const free = { ...test, pinned: undefined };
    const again = await runner.evaluate(free);
    const failure =
      again.fault?.kind === fault.kind
        ? runner.failure(free, again.expected, again.fault)
        : runner.failure(test, expected, fault);
    return { ...failure, vector: test.pinned.id };
  };

  minimise(failure: Failure<StreamCase>): Promise<Failure<StreamCase>> {
    return failure.test.messages ? minimiseMessages(this.runner, failure) : minimise(this.runner, failure);
  }

  neighbourhood(test: StreamCase): ReturnType<typeof neighbourhoodOf> {
    const { target } = this;
    const near = neighbourhoodOf(this.runner, target, test);
    if (test.against) return { ...near, cases: (needsCut) => heldToBase(near.cases(needsCut)) };
    // Only the other inputs of a recording have results to be held to.
    return test.pinned?.source === 'recording' && test.ends.length <= 1
      ? { ...near, cases: () => target.recorded.flatMap((vector) => recordedCase(target, vector) ?? []) }
      : near;
  }

  readonly show = shown;

  stepsFrom(test: StreamCase): StreamCase[] {
    return stepsFrom(this.runner, test);
  }

  /** With the result of the rival or the other version written into it, a finding replays without them. */
  async complete(test: StreamCase): Promise<StreamCase | undefined> {
    if (test.against && this.runner.base)
      return { ...test, pinned: { id: 'before', expect: await resultBefore(this.runner, test), source: 'recording' } };
    if (test.messages) return test.role === 'decode' ? encodedAgain(this.runner, test) : test;
    const expect = await rivalsResult(this.runner, test);
    return expect ? { ...test, pinned: { id: `as ${this.runner.rival?.subject.name}`, expect } } : test;
  }

  evidence(known: StreamCase | undefined, fault: Fault, run?: Evaluation<Expectation, Transcript>): Evidence {
    const { runner } = this;
    const { roles, space, modelled } = runner.subject;
    const test = known ?? { role: roles[0], options: space.base, input: NO_BYTES, ends: [] };
    return evidenceOf(
      runner,
      test,
      fault,
      run?.expected ?? (modelled ? runner.modelled(test) : undefined),
      run?.transcript,
    );
  }

  read(stored: StoredCase): StreamCase | undefined {
    const { space, roles } = this.runner.subject;
    if (stored.messages && !this.runner.subject.messages) return undefined;
    const role = (stored.messages ? (['decode', 'encode'] as const) : roles).find((side) => side === stored.role);
    const test = role && readCase(space.format, { ...stored, role });
    const options = test && space.express(test.options, test.role);
    return options && { ...test, options };
  }

  async linger(always: boolean): Promise<void> {
    const { executors, subject } = this.runner;
    if (!always && !subject.roles.every((role) => executors[role].timing.idles)) return;
    heartbeat.inCase(true);
    const how = await wait({ orIdle: true, limitMs: LINGER_MS });
    heartbeat.inCase(false);
    if (how === 'timeout')
      for (const executor of Object.values(executors)) executor.timing = { ...executor.timing, idles: false };
  }
}
