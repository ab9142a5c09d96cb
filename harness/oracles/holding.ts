// Judges the memory that a decoder holds, by what it has promised.
import { MIB, showSize } from '../core/byte-size.ts';
import { bytesFed, type StreamCase } from '../core/case.ts';
import { count } from '../core/difference.ts';
import { ANY_RESULT } from '../core/expectation.ts';
import type { Fault, Transcript } from '../core/transcript.ts';
import type { Judged, StreamOracle } from './oracle.ts';

/** No input of a few bytes needs this much. */
export const HUGE = 64 * MIB;
const FEW_BYTES = 4096;

/** The most that a subject may hold: by its `maxBuffered`, or for a frame without end, by its format's limit. */
export function limitOf(
  { subject }: Judged,
  { options, again }: Pick<StreamCase, 'options' | 'again'>,
): number | undefined {
  const ofFormat = subject.modelled && again && typeof options.maxLength === 'number' ? options.maxLength : undefined;
  return subject.maxBuffered ?? (ofFormat !== undefined && ofFormat <= 256 * MIB ? ofFormat : undefined);
}

/** How much more than its limit shows beyond doubt that a decoder has none. Output may be held in several forms at once. */
export function wellOver(limit: number, { again }: Pick<StreamCase, 'again'>): number {
  return again ? 1.2 * limit + MIB : 3 * limit + 4 * MIB;
}

function faultOf(judged: Judged, test: StreamCase, { held = 0, events }: Transcript): Fault | undefined {
  const fault = (site: string, summary: string): Fault => ({ kind: 'memory', summary, site, unsteady: true });
  const fed = bytesFed(test);
  if (fed <= FEW_BYTES && held >= HUGE)
    return fault('reserved', `reserves ${showSize(held)} for ${count(fed, 'byte')} of input`);
  const limit = limitOf(judged, test);
  if (limit === undefined || held <= wellOver(limit, test)) return undefined;
  const over = `though its limit is ${showSize(limit)}`;
  if (!test.again) return fault('expanded', `holds ${showSize(held)} at once for ${showSize(fed)} of input, ${over}`);
  return events.length
    ? undefined
    : fault('endless-frame', `holds ${showSize(held)} of input that has no end, and reports no error, ${over}`);
}

export function holdingOracle(judged: Judged): StreamOracle {
  return {
    expect: () => ANY_RESULT,
    judge: (_, transcript, test) => transcript.fault ?? faultOf(judged, test, transcript),
  };
}
