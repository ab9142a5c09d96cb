import { isUtf8 } from 'node:buffer';
import type { Expected } from './format.ts';
import type { Frame } from './frame.ts';
import { bytesOf, isStructured, matchesWritten, sameContent, toFrame } from './frame.ts';
import { spellValue } from './show-value.ts';
import type { Structured } from './snapshot.ts';
import type { ErrorClass, Transcript } from './transcript.ts';

/**
 * Where an expected frame comes from, which decides how a value is compared with it. `emitted`: a run gave it, and
 * every detail counts. `recorded`: a run of another version did. `written`: a person or a model did. `stored`: a file did, where bytes may be a value's text.
 */
export type FrameSource = 'emitted' | 'recorded' | 'written' | 'stored';

/** An expected event, in one shape so that the judge's loop stays fast. */
export interface Step {
  /** A frame's bytes. For a structured frame they are those of its JSON. */
  bytes: Buffer | undefined;
  value: Structured | undefined;
  source: FrameSource;
  /** `bytes` as a string, `null` if they are not UTF-8. Filled in when a subject first emits a string. */
  text: string | null | undefined;
  error: ErrorClass | 'any' | undefined;
  why: string | undefined;
  optional: boolean;
  /** Infinity when it may wait for the end of input. */
  due: number;
}

/** The right result for one input, prepared once and then held against every way of cutting it. */
export interface Expectation {
  steps: Step[];
  /** The fewest events that a right result has. Where frames are joined, each of their bytes counts as one. */
  least: number;
  /** Anything may follow the steps. */
  open: boolean;
  /** Frames are joined, and compared as one stream of bytes. */
  joined: boolean;
  /** The subject is judged only up to its first error. */
  stops: boolean;
  /** The steps are the subject's own, for an input that it rejects. Little can be asked of it then. */
  rejected?: boolean;
  /** The steps are the subject's own, up to where it crashed. */
  crashed?: boolean;
  /** What it must write back. Left out, any replies will do. */
  replies?: readonly Frame[];
  /** The steps are a run's on the same chunks, and each is due just when it came. */
  timed?: boolean;
  /** The run in one chunk that the steps are from. */
  uncut?: Transcript;
  /** The run a byte at a time that says when they are due. */
  trickled?: Transcript;
  /** Turns an encoder's output into what the steps describe. */
  readBack?(output: Buffer): Buffer | string;
}

export function prepare(
  events: readonly Expected[],
  how: Pick<Expectation, 'joined' | 'stops' | 'readBack'> & { source?: FrameSource },
): Expectation {
  const steps: Step[] = [];
  let open = false;
  let least = 0;
  for (const event of events) {
    if ('unspecified' in event) {
      open = true;
      break;
    }
    const frame = 'frame' in event ? toFrame(event.frame) : undefined;
    const step: Step = {
      bytes: frame === undefined ? undefined : bytesOf(frame),
      value: isStructured(frame) ? frame : undefined,
      source: how.source ?? 'written',
      text: undefined,
      error: 'error' in event ? event.error : undefined,
      why: 'why' in event ? event.why : undefined,
      optional: event.optional ?? false,
      due: event.due ?? Number.POSITIVE_INFINITY,
    };
    steps.push(step);
    if (!step.optional) least += how.joined ? (step.bytes?.length ?? 1) : 1;
    if (step.error && !step.optional && (how.stops || step.error !== 'too-long')) break;
  }
  return { steps, least, open, joined: how.joined, stops: how.stops, readBack: how.readBack };
}

/** The frame that a step asks for, if it asks for one. */
export function frameOf({ value, bytes }: Step): Frame | undefined {
  return value ?? bytes;
}

function isValue({ value, bytes, source }: Step, frame: Structured): boolean {
  if (!value) return source === 'stored' && spellValue(frame) === bytes?.toString();
  if (source === 'recorded') return sameContent(value, frame);
  return source === 'emitted' ? value.$json === frame.$json : matchesWritten(value, frame);
}

export function isFrame(step: Step, frame: Frame): boolean {
  const { bytes } = step;
  if (typeof frame !== 'string' && !Buffer.isBuffer(frame)) return isValue(step, frame);
  if (bytes === undefined || step.value) return false;
  if (typeof frame === 'string') {
    if (step.text === undefined) step.text = isUtf8(bytes) ? bytes.toString() : null;
    return frame === step.text || bytes.equals(Buffer.from(frame));
  }
  if (frame.length !== bytes.length) return false;
  if (frame.length > 32) return bytes.equals(frame);
  // For short frames a loop beats the call into native code.
  for (let index = 0; index < bytes.length; index++) if (frame[index] !== bytes[index]) return false;
  return true;
}

/** Whether two results ask the same of a subject, timing aside. */
export function sameResult(a: Expectation, b: Expectation): boolean {
  const same = (step: Step, other: Step): boolean =>
    step.optional === other.optional &&
    (other.bytes ? isFrame(step, other.value ?? other.bytes) : step.error === other.error);
  return a.open === b.open && a.steps.length === b.steps.length && a.steps.every((step, i) => same(step, b.steps[i]));
}

export const IMPLAUSIBLE = 'the input ends inside a frame of an implausible size';

/** Such input announces a huge frame, and many a subject reserves gigabytes each time that it sees it. */
export function mayBeRefused({ steps }: Expectation): boolean {
  return steps.slice(-2).some(({ why }) => why === IMPLAUSIBLE);
}

/** For a case whose frames are not judged. */
export const ANY_RESULT: Expectation = prepare([{ unspecified: true }], { joined: false, stops: true });
