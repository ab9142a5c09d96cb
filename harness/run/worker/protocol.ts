import { deserialize, serialize } from 'node:v8';
import type { Case, Role } from '../../core/case.ts';
import { inputOf } from '../../core/case.ts';
import type { CheckName } from '../../core/check-names.ts';
import type { Evidence, Failure } from '../../core/failure.ts';
import type { Options } from '../../core/format.ts';
import type { FileReach } from '../../core/reach.ts';
import type { StoredCase } from '../../core/stored-case.ts';
import type { Fault } from '../../core/transcript.ts';
import type { Inquiry } from '../../engine/causes/explain.ts';
import type { Searched } from '../../engine/loop.ts';
import type { VectorBody } from '../../engine/recording-maker.ts';
import type { EncoderOutput } from '../../engine/streams/encoder-output.ts';
import type { Probed, SuiteSettings } from '../../engine/suite.ts';
import type { Harvest, Round } from '../../sources/fuzz/fuzzer.ts';
import type { Chosen } from '../../sources/recording/explorer.ts';
import type { Footprint, Lap, Prepared, Wrong } from '../bench/job.ts';

/** Requests and replies travel on this descriptor, so that nothing a subject prints can disturb them. */
export const CHANNEL_FD = 3;
/** A dying worker, or its watchdog, writes one line of JSON here: its `ExitReport`. */
export const EXIT_REPORT_FD = 4;

export interface Limits {
  /** How long a subject may go without taking a chunk or emitting a frame. */
  timeoutMs: number;
  /** How much a worker's resident memory may grow after the subject has loaded. */
  memoryMiB: number;
}

export type ExitReport = { fault: Fault } | { problem: string };

/** Enough to list a subject and to find it again. The supervisor never loads a subject itself. */
import type { JvmHandlers } from '../../core/result.ts';

export interface SubjectInfo {
  file: string;
  name: string;
  /** The name that its file gives it, where it goes by another to tell it from a namesake. */
  declaredName?: string;
  version?: string;
  description?: string;
  jvm?: JvmHandlers;
  format: string;
  options: Options;
  roles: Role[];
  /** Why it cannot run on this machine. */
  absent?: string;
  /** What a reader of its result should know. */
  note?: string;
}

export interface UnitRef {
  check: CheckName;
  index: number;
  /** It needs a worker in which no other case has run. */
  fresh?: boolean;
}

/** What a worker's cases have run of the subject's code so far. */
export interface Reached {
  files: FileReach[];
}

/** What a worker can be asked: for each request, its arguments and its reply. */
export interface Calls {
  /** `optional` is for a file found in a folder, which need not export a subject. */
  list(args: { file: string; optional: boolean }): SubjectInfo[];
  /** A config's settings, with each subject that it writes out replaced by `null`. */
  config(args: { file: string }): unknown;
  open(args: SuiteSettings & { subject: SubjectInfo; against?: SubjectInfo; base?: SubjectInfo }): null;
  /** One stage of the search for a recording's inputs, and how many there are. */
  explore(args: { stage: number; seed: number; candidates: Case[]; ms: number }): {
    candidates: Case[];
    stages: number;
  };
  choose(args: { candidates: Case[] }): Chosen[];
  /** The inputs of its recording, then `added`, each with what the subject does now, or why that cannot be recorded. */
  observe(args: { added: Case[] }): { bodies: (VectorBody | string | undefined)[] } & Reached;
  /** One round of a campaign. After `limitMs`, even a batch that has begun is given up. */
  fuzz(args: Round & { limitMs?: number }): Harvest & Searched & Reached;
  /** Runs cases only for what they do to the process. */
  attempt(args: { tests: Case[] }): null;
  probe(args: { checks: readonly CheckName[] }): Probed & { units: UnitRef[] };
  /** `linger` waits for the timers of a subject that never lets the event loop run dry. */
  search(args: { unit: UnitRef; seed: number; linger: boolean; ms: number }): Searched & Reached;
  /** An encoder's output, for decoders with these options. */
  encode(args: { wishes: Options[] }): EncoderOutput[];
  /** Has a decoder read one encoder's output. Nothing means that they have no options in common. */
  interoperate(args: { offered: EncoderOutput[] }): (Searched & { sound: boolean }) | null;
  minimise(args: { failure: Failure; ms: number }): Failure;
  /** Holds a shrunk failure against passing cases near it. Its signature comes back with the facts that set it apart. */
  explain(args: Inquiry & { failure: Failure; ms: number }): Pick<Failure, 'signature' | 'explanation'>;
  /** Runs the cases one step simpler than `test`, from the `from`th on, in the hope of dying on one. */
  shrinkFatal(args: { test: Case; from: number; ms: number }): null;
  /** Runs a case with every patience. No evidence means that it passed. */
  confirm(args: { test: Case }): Evidence | null;
  /** The evidence for a case that kills the process, without running it. A death of no known case gets an empty one. */
  describe(args: { test: Case | undefined; fault: Fault }): Evidence;
  /** Makes a benchmark's workload ready, and verifies its output. Nothing means that it does not suit the subject. */
  prepare(args: { workload: string; core?: number }): Prepared | Wrong | null;
  /** Times the prepared workload. */
  lap(args: { ms: number }): Lap | Wrong;
  footprint(args: null): Footprint | Wrong;
  /** The worst growth exponent, if it can be measured. */
  exponent(args: null): number | null;
  /** Closes the subject. The reply says whether the process is fit for another. */
  release(args: null): boolean;
  /** A stored case as this subject would take it. `flaw` is a mistake in it; with neither, its options are unsupported. */
  read(args: { stored: StoredCase }): { test?: Case; flaw?: string };
}

export type Call = keyof Calls;
export type Args<C extends Call> = Parameters<Calls[C]>[0];
export type Reply<C extends Call> = ReturnType<Calls[C]>;

export interface Request<C extends Call = Call> {
  call: C;
  args: Args<C>;
  /** Report each case before it runs. It is slow, and is used to find the case that killed a worker. */
  oneByOne: boolean;
  timeoutMs: number;
}

/** Slow is not hung: a subject may do all the work for a large chunk before it emits anything. */
export function timeoutFor(test: Case, timeoutMs: number): number {
  return Math.min(2 ** 31 - 1, timeoutMs * Math.min(8, 1 + (inputOf(test).length >> 15)));
}

export type Message =
  | { reply: unknown; cases: number }
  | { problem: string }
  | { running: Case; step: number; cases: number }
  | { failure: Failure };

/** A message with its length before it. `null` dismisses a worker. */
export function pack(message: Request | Message | null): Buffer {
  const body = serialize(message);
  const head = Buffer.alloc(4);
  head.writeUInt32BE(body.length);
  return Buffer.concat([head, body]);
}

export function unpack<T>(body: Buffer): T {
  return deserialize(body);
}
