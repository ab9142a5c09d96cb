import type { Case } from '../core/case.ts';
import type { CheckName } from '../core/check-names.ts';
import type { LineRange } from '../core/explanation.ts';
import type { Evidence, Failure } from '../core/failure.ts';
import type { Format } from '../core/format.ts';
import type { Fault } from '../core/transcript.ts';
import type { Vector } from '../core/vector.ts';
import type { Profile } from '../executors/profile.ts';
import type { Mutator } from '../sources/fuzz/mutator.ts';
import type { Source, Unit } from '../sources/source.ts';
import type { RecordingMaker } from './recording-maker.ts';
import type { Evaluation, Runner } from './runner.ts';

/** What a subject is opened with. */
export interface SuiteSettings {
  vectors: Vector[];
  /** The vectors of its recording. */
  recorded?: Vector[];
  /** The lines that differ from the version that it is compared with. */
  changed?: LineRange[];
  /** The sizes that those lines name. */
  sizes?: number[];
  effort: number;
  /** Left out until the subject has been probed. */
  profile?: Profile;
}

/** A sample on which the subject crashes in one chunk. */
export interface SampleCrash {
  digest: string;
  failure: Failure;
}

export interface Probed {
  crashes?: SampleCrash[];
  profile: Profile;
  /** Set if its instances share state. */
  shared?: Failure;
  /** Why no check could show anything of it, and the cure. */
  unusable?: string;
  /** It has an encoder that no check can give anything to. */
  idleEncoder?: boolean;
  /** What a reader of its result should know. */
  notes?: string[];
}

/** What the engine needs to know of one shape of case. Streams of bytes have one, and scripts for buffers another. */
export interface Suite<C extends Case = Case, X = unknown, T = unknown> {
  readonly runner: Runner<C, X, T>;
  /** A buffer has none. */
  readonly format?: Format;
  /** Learns the subject's style and dialect. */
  probe(checks?: readonly CheckName[]): Promise<Probed>;
  units(check: CheckName): Unit<Source<C, X, T>>[];
  mutator(): Promise<Mutator<C, X, T>>;
  recordingMaker(): Promise<RecordingMaker<C>>;
  /** A fault as a failure that is free to shrink. */
  failureOf(this: void, test: C, expected: X, fault: Fault): Promise<Failure<C>>;
  minimise(failure: Failure<C>): Promise<Failure<C>>;
  /** What a failing case is explained against. */
  neighbourhood(test: C): Neighbourhood<C, X, T>;
  /** What was expected and what came, for a failure that may not recur. */
  show?(this: void, fault: Fault, expected: X, transcript: T): Failure['seen'];
  /** The cases one step simpler, smallest first. */
  stepsFrom(test: C): C[];
  /** The case as a finding is to store it, where that takes a run. Nothing means that it can no longer be made. */
  complete?(test: C): Promise<C | undefined>;
  /** Cases for a round of a campaign, besides those that mutation gives. */
  fuzzRound?(label: string): Source<C, X, T> | undefined;
  /** Rises when frames have come too late to be compared. What ran before that has to run again. */
  readonly lateness?: number;
  /** Without a run, the case killed the process. Without a case, it is not known which did. */
  evidence(test: C | undefined, fault: Fault, run?: Evaluation<X, T>): Evidence;
  /** The declaration that would cure a failure, where it takes more runs to tell. */
  cure?(run: Evaluation<X, T>, test: C): Promise<string | undefined>;
  /** A case from a file as the subject takes it, or nothing if it cannot. A mistake in it is a `Problem`. */
  accept(test: C): C | undefined;
  /** Lets the timers that cases left behind go off, so that what they do is put down to the present request. */
  awaitTimers?(always: boolean): Promise<void>;
}

/** The cases near a failing one, and how to read them. */
export interface Neighbourhood<C, X, T> {
  /** The same bytes in one plain chunk, where the failing case is not that already. */
  plain?: C;
  /** The nearest first. `needsCut` says that `plain` passes. */
  cases(needsCut: boolean): Iterable<C> | AsyncIterable<C>;
  /** How many small cases may be run. */
  budget: number;
  /** Whether a pass says anything: a fault would have had something to spoil. */
  informative(test: C, expected: X, transcript: T): boolean;
  /** What is unusual in the data that matters. */
  data(needsCut: boolean): string[];
  /** The names of the output's fields that are wrong. */
  fields(expected: X, transcript: T): string[];
}
