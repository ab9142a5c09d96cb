import { deserialize, serialize } from 'node:v8';
import type { Case } from '../../core/case.ts';
import { inputOf } from '../../core/case.ts';
import type { CheckName } from '../../core/check-names.ts';
import type { Evidence, Failure } from '../../core/failure.ts';
import type { Options, Role } from '../../core/format.ts';
import type { FileReach } from '../../core/reach.ts';
import type { JvmHandlers } from '../../core/result.ts';
import type { StoredCase } from '../../core/stored-case.ts';
import type { Fault } from '../../core/transcript.ts';
import type { Inquiry } from '../../engine/causes/explain.ts';
import type { Searched } from '../../engine/loop.ts';
import type { Probed, SuiteSettings } from '../../engine/suite.ts';
import type { LoadedCode } from '../../executors/loaded.ts';
import type { Relation } from '../../oracles/oracle.ts';
import type { Unit } from '../../sources/source.ts';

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

/** What a subject is made of. `samples` is a digest. */
export type Inspection = LoadedCode & { samples: string; sampleFiles: string[] };

/** Enough to list a subject and to find it again. The supervisor never loads a subject itself. */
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
  /** Only where its file was loaded as `inspected`. */
  inspection?: Inspection;
}

export interface UnitRef extends Pick<Unit, 'guided' | 'fresh' | 'core'> {
  check: CheckName;
  index: number;
  /** What its cases are, for one who measures. */
  name?: string;
}

/** What a worker's cases have run of the subject's code so far. */
export interface Reached {
  files: FileReach[];
}

/** What a worker is told of the subject that it is to run. */
export interface Opening extends SuiteSettings {
  subject: SubjectInfo;
  /** The subject that it is held to. */
  peer?: { subject: SubjectInfo; relation: Relation; sharesFolder?: boolean };
}

/** Evidence, with its case as files have it. */
export type StoredEvidence = Evidence & { stored: StoredCase };

/** What a worker can be asked: for each request, its arguments and its reply. */
export interface Calls {
  /**
   * The subjects in a file, or a config's settings with each subject that it writes out replaced by `null`. An
   * `optional` file was found in a folder, and need not export a subject.
   */
  load(args: { file: string; as: 'subjects' | 'optional' | 'inspected' | 'config' }): {
    subjects: SubjectInfo[];
    config?: unknown;
  };
  open(args: Opening): null;
  probe(args: { checks: readonly CheckName[] }): Probed & { units: UnitRef[] };
  /** Runs one unit of a check. After the `last`, it waits for the timers of a subject that never goes idle. */
  search(args: { unit: UnitRef; seed: number; last: boolean; ms: number }): Searched & Reached;
  shrink(args: { failure: Failure; ms: number }): Failure;
  /** Holds a shrunk failure against passing cases near it. Its signature comes back with the facts that set it apart. */
  explain(args: Inquiry & { failure: Failure; ms: number }): Pick<Failure, 'signature' | 'explanation'>;
  /** Runs a case with every patience. No evidence means that it passed. */
  confirm(args: { test: Case }): StoredEvidence | null;
  /** Calls a method of one of the tools in tools/registry.ts. */
  use(args: { tool: string; method: string; args: unknown }): unknown;
  /** Closes the subject. The reply says whether the process is fit for another. */
  close(args: null): boolean;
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
  const times =
    test.role !== 'buffer' && (test.claim?.type === 'linear' || test.again || (test.weigh && test.input.length > 4096))
      ? 30
      : Math.min(8, 1 + (inputOf(test).length >> 15));
  return Math.min(2 ** 31 - 1, timeoutMs * times);
}

export type Message =
  | { reply: unknown; cases: number; spentMs: number }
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

export const DEFAULT_LIMITS: Limits = { timeoutMs: 2000, memoryMiB: 512 };
