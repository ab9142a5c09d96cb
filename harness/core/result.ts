import type { Compared, Disagreement } from './disagreement.ts';
import type { Snippet, SourceLine } from './explanation.ts';
import type { Options } from './format.ts';
import type { FileReach, Reach } from './reach.ts';
import type { ShownEvent } from './shown-event.ts';
import type { StoredCase } from './stored-case.ts';
import type { Curve, Kind, Stacks } from './transcript.ts';

export interface TraitReport {
  value: string;
  source: 'declared' | 'probed';
}

/** What a baseline says of a known finding, for a reader of the compatibility report. */
export interface Assessment {
  /** Findings of one library that have the same one are shown as one, across its versions and subjects. */
  cause?: string;
  /** It is the library's design or its documented limit, and no fault. */
  deviation?: boolean;
  /** The part of the specification that it breaks. */
  clause?: string;
  /** Shows it without framecheck, where no such program can be derived. */
  program?: { name: string; text: string };
}

/** A shrunk case on which the subject is wrong. */
export interface Finding extends StoredCase {
  /** Stable for one fault of one subject. */
  id: string;
  subject: string;
  /** The first check that saw it. */
  check: string;
  kind: Kind;
  summary: string;
  expected: ShownEvent[];
  actual: ShownEvent[];
  /** Whether the same input passes in one plain chunk. */
  wholePasses: boolean;
  /** False for a fault that was seen, but not again when its case ran alone. */
  reproducible: boolean;
  /** Whether its input is valid. Absent where that is not known. */
  valid?: boolean;
  /** What is `expected` is the subject's own result for the input in one chunk, and may be the wrong one. */
  uncut?: boolean;
  /** It stands for the same error in many places, on input that is short or malformed. */
  habit?: boolean;
  /** Up to three lines of the subject's own source, the likeliest first. */
  at?: SourceLine[];
  /** The source around each of `at`. */
  snippets?: Snippet[];
  /** The golden vector that it was first seen on. */
  vector?: string;
  hint?: string;
  /** A buffer's script as statements. The last is the one that goes wrong. */
  code?: string[];
  /** For a fault of reference counting. */
  stacks?: Stacks;
  /** The baseline's reason, if it is a known failure. */
  known?: string;
  assessment?: Assessment;
  /** The command that runs it again. */
  replay?: string;
}

/** `known`: it fails only as the baseline says. `unsupported`: it has no case that suits the subject. */
export type Status = 'passed' | 'failed' | 'known' | 'unsupported' | 'not-run';

export interface Score {
  passed: number;
  applicable: number;
}

/** The ids of the vectors that suit a subject. */
export interface VectorOutcomes {
  passed: string[];
  failed: string[];
}

export interface VectorEntry {
  id: string;
  format: string;
  reason?: string;
  origin?: string;
}

/** The Java expressions of a `jvm` subject. */
export interface JvmHandlers {
  decoder: string[];
  encoder: string[];
  requests?: string[];
}

export interface CheckResult {
  status: Status;
  cases: number;
  /** Present if the time limit cut the check short: how many cases it would have run. */
  planned?: number;
  /** Its core, the part without which there is no pass, did not finish. */
  incomplete?: boolean;
  /** Vectors that the subject's options or dialect rule out. They never count as passed. */
  unsupported: number;
}

/** What a subject's frames can be held against, the strongest first. */
export const ORACLE_NAMES = [
  'model',
  'vectors',
  'frames',
  'messages',
  'against',
  'recording',
  'round-trip',
  'uncut',
] as const;
export type OracleName = (typeof ORACLE_NAMES)[number];

export interface SubjectResult {
  name: string;
  version?: string;
  description?: string;
  /** Its module, relative to the directory that the command ran in. */
  file: string;
  format: string;
  style: string;
  options: Options;
  traits: Record<string, TraitReport>;
  pace: string;
  status: Status;
  /** Cases really executed. */
  cases: number;
  /** Wall time of its checks, start-up aside. */
  seconds: number;
  checks: Record<string, CheckResult>;
  /** After a campaign: the edges of its code that were taken, and the entries in its corpus. */
  fuzz?: { edges: number; corpus: number };
  growth?: Curve[];
  /** Those that judged its cases. */
  oracles?: OracleName[];
  /** Of the vectors that suit its options and dialect. */
  score?: Score;
  vectors?: VectorOutcomes;
  jvm?: JvmHandlers;
  reach?: Reach;
  /** Where it has findings: a digest of each source file that ran, by which a baseline knows that none has changed. */
  code?: string[];
  /** Digests of the samples on which it crashes in one chunk. */
  crashingSamples?: string[];
  /** Under `--against`: its code, samples and settings are the same on both sides, so they were not compared. */
  unchanged?: boolean;
  /** The run showed nothing of it: the cause and the cure. */
  hollow?: string;
  notes: string[];
}

/** A way in which the run departs from the baseline, other than a new finding. `gone`: no subject has that name. */
export type Drift =
  | { type: 'stale'; subject: string; kind: Kind; reason: string; entry: number; gone?: boolean }
  | { type: 'trait'; subject: string; trait: string; was: string; now: string }
  /** A listed disagreement is gone. `subject` names all who were in it. */
  | { type: 'agreed'; subject: string; reason: string; entry: number };

/** One cell of the interoperability matrix. `unsupported`: the two have no options in common. */
export interface Pairing {
  format: string;
  encoder: string;
  decoder: string;
  status: 'passed' | 'failed' | 'unsupported';
  /** Which of the two the model finds at fault. */
  blame?: 'encoder' | 'decoder';
  cases: number;
}

/** One subject's speed on one workload. */
export interface Figure {
  subject: string;
  workload: string;
  /** `cpu`: CPU time. `own`: the time that a process reports. `pipe`: wall time, with the way there and back. */
  clock: 'cpu' | 'own' | 'pipe';
  /** The input of one pass. */
  bytes: number;
  megabytesPerSecond: number;
  framesPerSecond: number;
  /** The share by which both rates may be off, at 95% confidence. */
  margin: number;
  /** The wall time of one pass. */
  latencyMs: { p50: number; p90: number; p99: number };
  /** An encoder's input divided by its output. */
  compression?: number;
  /** Bytes copied for each input byte. */
  copies?: number;
  peakMiB?: number;
}

/** One limit of a budget, held against a measurement that lies between `low` and `high`. */
export interface BudgetResult {
  subject: string;
  workload?: string;
  measure: 'ratio' | 'exponent' | 'copies' | 'peakMiB' | 'megabytesPerSecond' | 'framesPerSecond';
  against?: string;
  limit: number;
  value: number;
  low: number;
  high: number;
  status: 'within' | 'over' | 'inconclusive';
}

/** One shard's work on one subject. */
export interface Part {
  subject: string;
  /** How many of the subject's units of cases it ran, and how many there are. */
  units: number;
  of: number;
  /** It did all the work on this subject, so the other shards' parts add nothing. */
  whole: boolean;
  /** The code that its cases left out, for the merged `reach`. */
  files?: FileReach[];
}

/** Marks the result of one shard. */
export interface Shard {
  /** From 1. */
  index: number;
  count: number;
  /** What all shards of a run must agree on. */
  plan: Record<string, string>;
  /** The names of all the run's subjects, in order. */
  subjects: string[];
  parts: Part[];
}

/** A way in which a result departs from an earlier one. */
export type Change = { subject: string } & (
  | { type: 'newly-failing' | 'fixed'; finding: string; kind: Kind; summary: string }
  | { type: 'dialect'; trait: string; was: string; now: string }
  /** In MB/s. */
  | { type: 'slower' | 'faster'; workload: string; was: number; now: number }
  | { type: 'added' | 'removed' }
);

export interface Comparison {
  /** When the earlier run started. */
  since: string;
  changes: Change[];
  /** What makes the two runs unlike. */
  caveats: string[];
}

/** `error`: the run could not be made. `incomplete`: it was interrupted, or the core of a check did not finish. */
export type Verdict = 'pass' | 'fail' | 'error' | 'incomplete';

/** Everything that a run found. Reporters read nothing else. */
export interface Result {
  schemaVersion: 1;
  verdict: Verdict;
  complete: boolean;
  /** Why the run could not be made. */
  error?: string;
  framecheck: string;
  startedAt: string;
  machine: { node: string; platform: string; cpu: string; cores: number };
  seed: number;
  checks: string[];
  limits: { timeoutMs: number; memoryMiB: number };
  subjects: SubjectResult[];
  findings: Finding[];
  drift: Drift[];
  interop: Pairing[];
  /** Who wrote the baseline's reasons and assessments, in its own words. */
  assessed?: string;
  /** All the vectors of the subjects' formats. */
  vectors?: VectorEntry[];
  bench?: { figures: Figure[]; budgets: BudgetResult[] };
  shard?: Shard;
  comparison?: Comparison;
  /** The sets of subjects that were compared with each other, and what they disagree on. */
  compared?: Compared[];
  disagreements?: Disagreement[];
}

export const EXIT_CODES: Readonly<Record<Verdict, number>> = { pass: 0, fail: 1, error: 2, incomplete: 2 };
