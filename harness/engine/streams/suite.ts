import { NO_BYTES } from '../../core/bytes.ts';
import type { StreamCase } from '../../core/case.ts';
import { withFreeInput } from '../../core/case.ts';
import type { CheckName } from '../../core/check-names.ts';
import { carriedResult, topicOf, writtenClaimOf } from '../../core/claim.ts';
import { within } from '../../core/deadline.ts';
import type { Expectation } from '../../core/expectation.ts';
import type { Evidence, Failure } from '../../core/failure.ts';
import type { Expected, Format } from '../../core/format.ts';
import { heartbeat } from '../../core/heartbeat.ts';
import { Problem } from '../../core/problem.ts';
import type { Fault, Transcript } from '../../core/transcript.ts';
import type { LoadedSubject } from '../../executors/loaded.ts';
import { wait } from '../../executors/wait.ts';
import { encodedAgain } from '../../oracles/messages.ts';
import type { Relation } from '../../oracles/oracle.ts';
import { withPeersResult } from '../../oracles/peer.ts';
import type { Target } from '../../sources/checks/check.ts';
import { plannedSource } from '../../sources/checks/planned-source.ts';
import { checks } from '../../sources/checks/registry.ts';
import { roundTripPlan } from '../../sources/checks/round-trips.ts';
import { recordedCase, termsOf } from '../../sources/checks/vectors.ts';
import type { Mutator } from '../../sources/fuzz/mutator.ts';
import type { StreamSource, Unit } from '../../sources/source.ts';
import type { RecordingMaker } from '../recording-maker.ts';
import type { Evaluation } from '../runner.ts';
import type { Suite, SuiteSettings } from '../suite.ts';
import { limitHint, piecesHint } from './declarations.ts';
import { evidenceOf, shown } from './evidence.ts';
import { isFamiliar } from './familiarity.ts';
import { minimise, stepsFrom } from './minimise.ts';
import { minimiseMessages } from './minimise-messages.ts';
import { neighbourhoodOf } from './neighbours.ts';
import { probe } from './probe.ts';
import { StreamRunner } from './runner.ts';

/** How long a timer that a case left behind is given to go off. */
const TIMERS_MS = 1200;
/** The longest that each case may have to wait for frames that come after its end. */
const LATEST_MS = 200;

async function* heldToPeer(tests: Iterable<StreamCase> | AsyncIterable<StreamCase>): AsyncIterable<StreamCase> {
  for await (const test of tests) yield { ...test, claim: { type: 'peer' } };
}

/** A decoder or an encoder: its cases are chunks of bytes. */
export class StreamSuite implements Suite<StreamCase, Expectation, Transcript> {
  readonly runner: StreamRunner;
  readonly #settings: SuiteSettings;

  constructor(subject: LoadedSubject, settings: SuiteSettings) {
    this.runner = new StreamRunner(subject, settings.profile);
    this.#settings = settings;
  }

  get format(): Format {
    return this.runner.subject.space.format;
  }

  get target(): Target {
    const { vectors, effort, recorded = [], changed = [], sizes } = this.#settings;
    return { ...this.runner.target(vectors, effort), recorded, changed, sizes };
  }

  probe(checks: readonly CheckName[] = []): ReturnType<Suite['probe']> {
    for (const vector of this.#settings.vectors) termsOf(this.runner.subject.space.format, vector);
    return probe(this.runner, () => this.#gaveFrames(checks));
  }

  /** Whether one of the checks holds the subject to frames that it gave before. */
  async #gaveFrames(checks: readonly CheckName[]): Promise<boolean> {
    const { peer, subject } = this.runner;
    const results: (readonly Expected[] | undefined)[] = checks.includes('vectors')
      ? this.target.recorded.map(({ expect }) => expect)
      : [];
    for (const input of peer && checks.includes('against') ? subject.samples : []) {
      const test: StreamCase = { role: 'decode', options: subject.space.base, input, ends: [input.length] };
      results.push(carriedResult(await withPeersResult(this.runner, test)));
    }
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

  /** Another version gets today's `normalize`, and today's samples to be probed with. */
  holdTo(subject: LoadedSubject, relation: Relation): void {
    const { normalizer, samples } = this.runner.subject;
    let probed: StreamRunner | undefined;
    const open = async (): Promise<StreamRunner> => {
      if (probed) return probed;
      const lent = { normalizer, samples: subject.samples.length ? subject.samples : [...samples] };
      const runner = new StreamRunner(relation === 'version' ? { ...subject, ...lent } : subject);
      await within(Number.POSITIVE_INFINITY, () => probe(runner));
      probed = runner;
      return runner;
    };
    this.runner.peer = { relation, open };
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

  /** Where the model condemns a vector's case too, the case is free of the vector, and its bytes can shrink. */
  readonly failureOf = async (test: StreamCase, expected: Expectation, fault: Fault): Promise<Failure<StreamCase>> => {
    const { runner } = this;
    const written = writtenClaimOf(test);
    if (!written || fault.kind === 'changed') {
      const failure = runner.failure(test, expected, fault);
      return failure.valid && topicOf(test) === 'frames'
        ? { ...failure, familiar: await isFamiliar(runner, test) }
        : failure;
    }
    const free = withFreeInput(test);
    const again = await runner.evaluate(free);
    const failure =
      again.fault?.kind === fault.kind
        ? runner.failure(free, again.expected, again.fault)
        : runner.failure(test, expected, fault);
    return { ...failure, vector: written.id };
  };

  minimise(failure: Failure<StreamCase>): Promise<Failure<StreamCase>> {
    // A written result holds for its own messages only.
    return failure.test.messages && !writtenClaimOf(failure.test)
      ? minimiseMessages(this.runner, failure)
      : minimise(this.runner, failure);
  }

  neighbourhood(test: StreamCase): ReturnType<typeof neighbourhoodOf> {
    const { target } = this;
    const near = neighbourhoodOf(this.runner, target, test);
    if (test.claim?.type === 'peer') return { ...near, cases: (needsCut) => heldToPeer(near.cases(needsCut)) };
    // Only the other inputs of a recording have results to be held to.
    return test.claim?.type === 'recording' && test.ends.length <= 1
      ? { ...near, cases: () => target.recorded.flatMap((vector) => recordedCase(target, vector) ?? []) }
      : near;
  }

  readonly show = shown;

  stepsFrom(test: StreamCase): StreamCase[] {
    return stepsFrom(this.runner, test);
  }

  async complete(test: StreamCase): Promise<StreamCase | undefined> {
    if (test.claim?.type === 'peer') return withPeersResult(this.runner, test);
    return test.messages && test.role === 'decode' ? encodedAgain(this.runner, test) : test;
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

  async cure(
    { expected, transcript, fault }: Evaluation<Expectation, Transcript>,
    test: StreamCase,
  ): Promise<string | undefined> {
    const limit = fault?.kind === 'spurious-error' ? limitHint(this.runner, test, transcript) : undefined;
    return limit ?? piecesHint(this.runner, expected, transcript);
  }

  accept(test: StreamCase): StreamCase | undefined {
    const { space, roles, messages } = this.runner.subject;
    if (test.reencoded && !this.runner.executors.encode.reencode) return undefined;
    if (test.messages ? !messages : !roles.includes(test.role)) return undefined;
    const options = space.express(test.options, test.role);
    return options && { ...test, options };
  }

  async awaitTimers(always: boolean): Promise<void> {
    const { executors, subject } = this.runner;
    if (!always && !subject.roles.every((role) => executors[role].timing.idles)) return;
    heartbeat.inCase(true);
    const how = await wait({ orIdle: true, limitMs: TIMERS_MS });
    heartbeat.inCase(false);
    if (how === 'timeout')
      for (const executor of Object.values(executors)) executor.timing = { ...executor.timing, idles: false };
  }
}
