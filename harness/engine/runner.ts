import { type Case, type Role, uncut } from '../core/case.ts';
import { type Expectation, prepare, sameResult } from '../core/expectation.ts';
import type { Expected, Traits } from '../core/format.ts';
import { modelOf } from '../core/model.ts';
import { defaultTraits, resolveOptions, storeOptions } from '../core/options.ts';
import type { Signature } from '../core/signature.ts';
import type { Fault, Transcript } from '../core/transcript.ts';
import { judge } from '../oracles/judge.ts';
import { roundTrip } from '../oracles/round-trip.ts';
import { asExpected, selfModel } from '../oracles/uncut.ts';
import type { Manner, StreamExecutor, Trial } from '../subjects/executor.ts';
import { heartbeat } from '../subjects/heartbeat.ts';
import { LocalExecutor } from '../subjects/local/executor.ts';
import type { Profile } from '../subjects/profile.ts';
import type { LoadedSubject } from '../subjects/validate.ts';
import { sign } from './streams/sign.ts';

/** A case on which the subject was seen to be wrong. */
export interface Failure {
  test: Case;
  fault: Fault;
  signature: Signature;
  /** The case's options with their defaults, as text, so that two ways of writing them compare equal. */
  terms?: string;
  /** The golden vector that it began as. */
  vector?: string;
  /** A shrunk failure on a beginning of its input, of which this one may be only a consequence. */
  root?: Failure;
}

/** An audit leaves the frames to the other checks, unless they are the only way to see its fault. */
export function judgesFrames({ audit }: Pick<Case, 'audit'>): boolean {
  return audit === undefined || audit === 'reuse';
}

/** Runs cases on one subject and has them judged. Probes, checks, the shrinker and replays all go through it. */
export class StreamRunner {
  readonly subject: LoadedSubject;
  readonly executors: Readonly<Record<Role, StreamExecutor>>;
  profile: Profile;
  /** Another subject, whose results are taken as the right ones. */
  rival: StreamRunner | undefined;
  /** Cases run so far. */
  cases = 0;
  /** Run one case at a time, so that whatever happens can be put down to one. */
  oneByOne = false;
  /** Told of each case before it runs, or of the largest of those that run together. */
  onCase: ((test: Case) => void) | undefined;

  constructor(subject: LoadedSubject) {
    this.subject = subject;
    const driverFor = (role: Role): StreamExecutor => subject.executor?.(role) ?? new LocalExecutor(subject, role);
    // A buffer's scripts never come here.
    this.executors = { decode: driverFor('decode'), encode: driverFor('encode') } as Record<Role, StreamExecutor>;
    const traits = { ...defaultTraits(subject.space.format), ...subject.declared };
    this.profile = { traits, shown: {}, timing: {}, pace: 'fast', style: 'unknown', values: false };
  }

  adopt(profile: Profile): void {
    this.profile = profile;
    for (const role of this.subject.roles)
      this.executors[role].timing = profile.timing[role] ?? this.executors[role].timing;
    this.executors.decode.resume = profile.traits.afterError === 'resume' ? 'always' : 'never';
    this.executors.encode.resume = 'never';
  }

  /** The model's result under `traits`, or the vector's if the case is one. */
  modelled(test: Case, traits: Traits = this.profile.traits): Expectation {
    if (!judgesFrames(test)) return this.#prepare(test, [{ unspecified: true }], traits);
    return this.#prepare(test, test.pinned?.expect ?? modelOf(this.subject.space.format, test, traits), traits);
  }

  /** The right result. For a subject without a model, that takes running it. */
  async expect(test: Case, timed = true): Promise<Expectation> {
    const theirs = this.rival && (await this.rivalsResult(test));
    if (theirs) return this.#prepare(test, theirs, this.profile.traits);
    if (this.subject.modelled || test.pinned || !judgesFrames(test)) return this.modelled(test);
    const events = await selfModel(
      { ...uncut(test), audit: undefined },
      timed && this.executors.decode.timing.sync,
      (plain) => this.run(plain, undefined, 'quick'),
    );
    return this.#prepare(test, events, this.profile.traits);
  }

  /** What the rival makes of the whole input, unless the two dialects are known to differ there. */
  async rivalsResult(test: Case): Promise<Expected[] | undefined> {
    const { rival } = this;
    if (!rival || test.role !== 'decode' || test.pinned || !judgesFrames(test)) return undefined;
    const options = rival.subject.space.express(test.options, 'decode');
    if (!options || !sameResult(this.modelled(test), this.modelled(test, rival.profile.traits))) return undefined;
    return asExpected(await rival.run({ ...uncut(test), options, audit: undefined }, undefined, 'quick'));
  }

  async run(test: Case, expected: Expectation | undefined, manner: Manner): Promise<Transcript> {
    for (let runs = test.repeat ?? 1; ; runs--) {
      this.cases++;
      this.onCase?.(test);
      heartbeat.inCase(true);
      const transcript = await (test.audit === 'round-trip'
        ? roundTrip(test, (leg) => this.executors[leg.role].run({ test: leg, expected: undefined }, 'patient'))
        : this.executors[test.role].run({ test, expected }, test.repeat ? 'quick' : manner));
      heartbeat.inCase(false);
      if (runs <= 1 || (expected && judge(expected, transcript, test.ends))) return transcript;
    }
  }

  /** Runs trials of one role. */
  async runAll(trials: readonly Trial[], onFed?: (test: Case) => void): Promise<Transcript[]> {
    if (this.oneByOne || trials.some(({ test }) => test.audit === 'round-trip')) {
      const transcripts: Transcript[] = [];
      for (const { test, expected } of trials) {
        transcripts.push(await this.run(test, expected, 'quick'));
        onFed?.(test);
      }
      return transcripts;
    }
    this.cases += trials.length;
    this.onCase?.(trials.reduce((a, b) => (b.test.input.length > a.test.input.length ? b : a)).test);
    heartbeat.inCase(true);
    const transcripts = await this.executors[trials[0].test.role].runAll(trials, onFed);
    heartbeat.inCase(false);
    return transcripts;
  }

  async examine(
    test: Case,
    manner: Manner,
  ): Promise<{ expected: Expectation; transcript: Transcript; fault: Fault | undefined }> {
    const expected = await this.expect(test);
    const transcript = await this.run(test, expected, manner);
    return { expected, transcript, fault: judge(expected, transcript, test.ends) };
  }

  failure(test: Case, expected: Expectation | undefined, fault: Fault): Failure {
    const terms = JSON.stringify(storeOptions(this.subject.space.format, test.options, test.role));
    return { test, fault, terms, signature: sign(this.subject.space, this.profile.traits, test, expected, fault) };
  }

  #prepare(test: Case, events: readonly Expected[], traits: Traits): Expectation {
    const encodes = test.role === 'encode';
    const { format } = this.subject.space;
    const { server } = this.subject;
    const joined = encodes || format.output === 'stream' || server?.joined === true;
    const reader = encodes ? format.encoding?.readBack : undefined;
    const readBack = reader && ((output: Buffer) => reader(output, resolveOptions(format, test.options), traits));
    const visible = server && judgesFrames(test) ? server.visible(test, events) : events;
    return prepare(visible, { joined, stops: joined || traits.afterError !== 'resume', readBack });
  }
}
