import { abridged, isLongComparison } from '../../core/abridged.ts';
import type { StreamCase } from '../../core/case.ts';
import { decodeCase, outputSide, whole } from '../../core/case.ts';
import type { Expectation } from '../../core/expectation.ts';
import type { Failure } from '../../core/failure.ts';
import type { Side, Traits } from '../../core/format.ts';
import { defaultTraits } from '../../core/options.ts';
import { repliesAsFrames } from '../../core/replies.ts';
import type { Fault, Transcript } from '../../core/transcript.ts';
import type { Vector } from '../../core/vector.ts';
import type { Patience, StreamExecutor } from '../../executors/executor.ts';
import type { LoadedSubject } from '../../executors/loaded.ts';
import { joinsOutput } from '../../executors/loaded.ts';
import { normalizing } from '../../executors/normalizing.ts';
import type { Profile } from '../../executors/profile.ts';
import type { Survey } from '../../formats/survey/growable-part.ts';
import type { Decode } from '../../formats/survey/reading.ts';
import { modelled } from '../../oracles/model.ts';
import type { Judged, Peer, StreamOracle } from '../../oracles/oracle.ts';
import { oraclesFor } from '../../oracles/registry.ts';
import type { Target } from '../../sources/checks/check.ts';
import type { Prepared } from '../runner.ts';
import { Runner } from '../runner.ts';
import { sign } from './sign.ts';
import { isSample, validityOf } from './validity.ts';

/** Runs the cases of a decoder or an encoder. */
export class StreamRunner extends Runner<StreamCase, Expectation, Transcript> implements Judged {
  readonly subject: LoadedSubject;
  readonly executors: Readonly<Record<Side, StreamExecutor>>;
  readonly #oracles = oraclesFor(this);
  profile: Profile;
  peer: Peer | undefined;
  /** A survey that did not wait long enough for frames has seen none, and is made again. */
  #surveyed: { survey: Survey; lateMs: number | undefined } | undefined;

  constructor(subject: LoadedSubject, profile?: Profile) {
    super();
    this.subject = subject;
    const decoder = subject.executor('decode');
    this.executors = {
      decode: subject.normalizer ? normalizing(decoder, subject.normalizer) : decoder,
      encode: subject.executor('encode'),
    };
    const traits = { ...defaultTraits(subject.space.format), ...subject.declared };
    this.profile = { traits, shown: {}, timing: {}, pace: 'fast', style: 'unknown' };
    if (profile) this.adopt(profile);
  }

  adopt(profile: Profile): void {
    this.profile = profile;
    const { normalizer, samples } = this.subject;
    if (normalizer) normalizer.textual = profile.textual ?? false;
    if (!samples.length) samples.push(...(profile.samples ?? []));
    for (const role of ['decode', 'encode'] as const)
      this.executors[role].timing = profile.timing[role] ?? this.executors[role].timing;
    this.executors.decode.resume = profile.traits.afterError === 'resume' ? 'always' : 'never';
    this.executors.encode.resume = 'never';
  }

  oracleFor({ claim }: StreamCase): StreamOracle {
    return this.#oracles[claim?.type ?? (this.subject.modelled ? 'model' : 'uncut')];
  }

  executorFor(test: StreamCase): StreamExecutor {
    return this.executors[outputSide(test)];
  }

  /** Output that is read back to be compared has to stay whole. */
  #abridges(test: StreamCase): boolean {
    if (!isLongComparison(test) || this.peer?.relation === 'implementation') return false;
    return outputSide(test) === 'decode' || !this.subject.space.format.encoding?.readBack;
  }

  override async run(test: StreamCase, expected: Expectation | undefined, patience: Patience): Promise<Transcript> {
    for (const input of test.earlier ?? [])
      await super.run({ role: test.role, options: test.options, input, ends: whole(input) }, undefined, patience);
    if (!this.#abridges(test)) return super.run(test, expected, patience);
    const joined = joinsOutput(this.subject, outputSide(test));
    return super.run(test, undefined, patience).then((run) => abridged(run, joined));
  }

  override async runAll(
    trials: readonly Prepared<StreamCase, Expectation, Transcript>[],
    onFed?: (test: StreamCase) => void,
  ): Promise<Transcript[]> {
    if (!trials.some(({ test }) => this.#abridges(test))) return super.runAll(trials, onFed);
    const transcripts: Transcript[] = [];
    for (const { test, expected } of trials) {
      transcripts.push(await this.run(test, expected, 'quick'));
      onFed?.(test);
    }
    return transcripts;
  }

  modelled(test: StreamCase, traits?: Traits): Expectation {
    return modelled(this, test, traits);
  }

  async survey(): Promise<Survey> {
    const { space, samples } = this.subject;
    const { surveyOf } = await import('../../formats/survey/survey.ts');
    const decode: Decode = async (input, ends = whole(input)) => {
      const run = await this.run(decodeCase(space.base, input, ends), undefined, 'quick');
      return this.profile.onlyReplies ? repliesAsFrames(run) : run;
    };
    const { lateMs } = this.executors.decode.timing;
    if (!this.#surveyed || this.#surveyed.lateMs !== lateMs)
      this.#surveyed = { survey: await surveyOf(decode, samples), lateMs };
    return this.#surveyed.survey;
  }

  /** What a source may know of the subject. */
  target(vectors: readonly Vector[] = [], effort = 1): Target {
    const { traits, pace } = this.profile;
    return {
      ...this.subject,
      judged: this,
      executors: this.executors,
      traits,
      pace,
      vectors,
      effort,
      recorded: [],
      changed: [],
    };
  }

  failure(test: StreamCase, expected: Expectation | undefined, fault: Fault): Failure<StreamCase> {
    const { space } = this.subject;
    const valid = validityOf(this.subject, test, expected);
    const sampled = !this.subject.modelled && isSample(this.subject, test);
    return { test, fault, valid, sampled, signature: sign(space, this.profile.traits, test, expected, fault) };
  }
}
