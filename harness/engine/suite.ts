import type { Case } from '../core/case.ts';
import type { CheckName } from '../core/check-names.ts';
import type { StoredCase } from '../core/stored-case.ts';
import type { Fault } from '../core/transcript.ts';
import type { Args, Reply, UnitRef } from '../run/worker/protocol.ts';
import type { Arena } from '../sources/fuzz/mutator.ts';
import type { Profile } from '../subjects/profile.ts';
import type { Searched } from './loop.ts';
import type { Failure, StreamRunner } from './runner.ts';
import type { Evidence } from './streams/evidence.ts';

export type Opening = Omit<Args<'open'>, 'subject'>;

/** All that a worker does with one subject. Streams of bytes have one implementation, and buffers another. */
export interface Bench {
  /** Counts the cases, and tells of each. */
  readonly runner: Pick<StreamRunner, 'cases' | 'oneByOne' | 'onCase'>;
  probe(): Promise<{ profile: Profile; shared?: Failure }>;
  /** How many units the check has for this subject. */
  units(check: CheckName): number;
  /** `onFailure` hears of failures at once, for when the process may not live to return. */
  search(unit: UnitRef, seed: number, onFailure?: (failure: Failure) => void): Promise<Searched>;
  encoded?(wishes: Args<'encoded'>['wishes']): Promise<Reply<'encoded'>>;
  interoperate?(offered: Reply<'encoded'>): Promise<Reply<'interoperate'>>;
  /** Its cases, for the fuzzer. */
  arena(): Promise<Arena>;
  minimise(failure: Failure): Promise<Failure>;
  /** The cases one step simpler, smallest first. */
  stepsFrom(test: Case): Case[];
  /** Runs a case only to see whether the process survives it. */
  attempt(test: Case): Promise<void>;
  /** Runs a case with every patience. No evidence means that it passed. */
  confirm(test: Case): Promise<Evidence | null>;
  /** The evidence for a fault, without running its case. */
  describe(test: Case | undefined, fault: Fault): Evidence;
  /** A stored case, or nothing if the subject does not support it. A mistake in it is a `Problem`. */
  read(stored: StoredCase): Case | undefined;
  /** Lets the timers that cases left behind go off, so that what they do is laid at this request's door. */
  linger?(always: boolean): Promise<void>;
}
