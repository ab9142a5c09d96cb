import type { SourceLine } from './explanation.ts';
import type { Frame } from './frame.ts';

export const framesIn = (events: readonly Event[]): Frame[] =>
  events.flatMap((event) => ('frame' in event ? [event.frame] : []));

export const hasError = (events: readonly Event[]): boolean => events.some((event) => 'error' in event);

export const KINDS = [
  'wrong-output',
  'missed-error',
  'spurious-error',
  'late-frame',
  'crash',
  'hang',
  'memory',
  'leak',
  'over-release',
  'use-after-release',
  'superlinear',
  'over-budget',
  'changed',
] as const;
export type Kind = (typeof KINDS)[number];

export interface FrameEvent {
  frame: Frame;
  /** The index of the chunk after which it came. The number of chunks means the end of input. */
  after: number;
}

export interface ErrorEvent {
  error: ErrorClass | 'any';
  message: string;
  /** The engine raised it, not the author: a `TypeError` on `undefined`, an index out of range. */
  crash?: true;
  /** For a crash, the line of the subject that raised it. */
  site?: string;
  places?: SourceLine[];
  /** For a crash in code that has no source here, the call that raised it. */
  thrownAt?: string;
  after: number;
}

export type Event = FrameEvent | ErrorEvent;

/** Where a buffer came from and went, innermost call first. */
export interface Stacks {
  allocated: string[];
  /** The last use before the fault, which for a released buffer is its release. */
  lastAccess: string[];
  /** The use or release that came too late. */
  misused?: string[];
}

/** What is wrong with one run of one case. */
export interface Fault {
  kind: Kind;
  /** One sentence for the user. */
  summary: string;
  /** What to declare if it is meant. */
  hint?: string;
  /** How it differs from the expected result, in words that call neither right. */
  comparison?: string;
  /** How the output is wrong, whatever the input and the sizes. Equal for faults that look alike. */
  effect?: string;
  /** The index of the first event that is wrong. */
  index?: number;
  /** Tells two faults of one kind apart, whatever the input: the line that threw, for instance. */
  site?: string;
  /** For a crash, the calls in the subject's own code, the likeliest first. */
  places?: SourceLine[];
  stacks?: Stacks;
  /** It shows only at the end of input: more input might have put it right. */
  atEnd?: boolean;
  /** A smaller case would sit on a threshold that moves from run to run, such as the depth of the stack. */
  unsteady?: boolean;
  /** It rests on counts, and on no clock. */
  counted?: boolean;
  /** A size of input at which the work was already growing too fast. */
  steepAt?: number;
  /** It rests on a short wait that ran out, so it counts only if it recurs. */
  timedOut?: boolean;
  /** The call was cut off in these loops, to spare the process. Whether it would have ended is not known. */
  loops?: string[];
  /** A hang in which no code runs: the subject only never says that it is done. */
  stalled?: boolean;
  /** For a crash that is a read past the end of something, the name of its error. */
  overrun?: string;
  /** The subject's factory threw, so no input was fed. */
  inFactory?: boolean;
  /** It is no fault if the subject turns out to reject the input in one chunk too. */
  harmlessIfRejected?: boolean;
  /** Output is missing, which may be only for want of waiting longer. */
  missing?: boolean;
}

/** What happened: frames and errors in order. */
export interface Transcript {
  events: Event[];
  /** What a decoder wrote back to the sender, where that can be seen. */
  replies?: FrameEvent[];
  /** The subject cannot be given this input, as when an encoder of text gets other bytes. Nothing is judged. */
  unfit?: boolean;
  /** The API discards frames that are still queued when an error comes, as web streams do. */
  lossy: boolean;
  /** There are no chunks to be prompt about. */
  untimed?: boolean;
  /** A short wait ran out, and more might have come. */
  timedOut?: boolean;
  /** Errors do not show, as over a socket. The judge infers them from the frames. */
  hidesErrors?: boolean;
  /** A frame came after the write that completed it had returned. */
  deferred?: boolean;
  /** How many branches the case took, where a process has counted them. */
  steps?: number;
  /** How many frames came, where they were dropped. */
  dropped?: number;
  /** The most bytes of memory that the subject was seen to hold, where it was weighed. */
  held?: number;
  /** How long the case took, by the clock of the process that ran it. */
  nanos?: number;
  /** What a `growth` case cost at each size. */
  curve?: Curve;
  /** Names the part of a frame that cannot be read, and so cannot be compared. */
  opaque?: string;
  /** In a round trip, why the encoder refused the frames. */
  refusal?: string;
  /** The subject is a stream with no readable side. */
  writeOnly?: boolean;
  /** Why the run could not show what its case looks for. Such a case does not count as run. Empty if the user can do nothing about it. */
  untested?: string;
  /** The run itself went wrong, whatever the events say. */
  fault?: Fault;
}

export const ERROR_CLASSES = ['too-long', 'corrupt', 'truncated'] as const;

export type ErrorClass = (typeof ERROR_CLASSES)[number];

/** What one workload of the growth check cost, at doubling sizes. */
export interface Curve {
  workload: string;
  points: [bytes: number, cpuMs: number, copied: number][];
  /** Present if it was found to be superlinear. */
  steep?: { by: 'copied' | 'searched' | 'shifted' | 'steps' | 'cpuMs'; exponent: number };
  /** The bytes that built-ins searched, and the branches taken, at each point. */
  counts?: [searched: number, steps: number][];

  /** It is linear by a wide margin. */
  linear?: boolean;
}
