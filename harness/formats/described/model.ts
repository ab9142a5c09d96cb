import { isUtf8 } from 'node:buffer';
import { IMPLAUSIBLE } from '../../core/expectation.ts';
import type { Expected, FrameValue, Traits } from '../../core/format.ts';
import { BOM, UNSPECIFIED } from '../framing/dialect.ts';
import { PLAUSIBLE_LENGTH } from '../framing/prefixed.ts';
import { isSound, type Reading } from './read-frame.ts';
import { type Found, frameAt, plainFrameAt } from './read-stream.ts';
import { contentOf, type Field, joinPieces, type Shape } from './shape.ts';

const MAY_FAIL: Expected = { error: 'any', optional: true };
/** Looking for a frame at every offset is quadratic, so only this much is searched. */
const LONGEST_SEARCH = 600;

/** What a decoder emits for a frame. */
export function emitted({ emit, fields }: Shape, { pieces, values }: Reading): Buffer | Record<string, unknown> {
  if (!emit) return joinPieces(fields, pieces);
  if (!Array.isArray(emit)) return contentOf(emit, pieces.get(emit) as Buffer);
  const plain = (value: unknown): unknown =>
    typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
  return Object.fromEntries(emit.map((name) => [name, plain(values.get(name))]));
}

/** Decoders of text disagree about bytes that are not UTF-8, and about a BOM. */
function survivesAsText(frame: FrameValue): boolean {
  if (Buffer.isBuffer(frame)) return isUtf8(frame) && !frame.subarray(0, 3).equals(BOM);
  return Object.values(frame ?? {}).every((value) => !Buffer.isBuffer(value) || survivesAsText(value));
}

function frameEvents(shape: Shape, { reading, span }: Found, traits: Traits, optional = false): Expected[] {
  const frame = emitted(shape, reading);
  if (traits.frames === 'text' && !survivesAsText(frame)) return [UNSPECIFIED];
  if (reading.padded && traits.badFrames !== 'error') return [UNSPECIFIED];
  const refusal = reading.padded ? [MAY_FAIL] : [];
  if (traits.emptyFrames === 'drop' && Buffer.isBuffer(frame) && !frame.length) return refusal;
  return [...refusal, optional ? { frame, optional } : { frame, due: span.end }];
}

/** Whether the first bytes of a field can already show that it is wrong. */
function showsEarly(field: Field): boolean {
  if (field.kind !== 'integer') return field.until !== undefined;
  const ruled = field.quantities.some(({ values, min, max, sizeOf }) => (values ?? min ?? max ?? sizeOf) !== undefined);
  return ruled || field.checksum !== undefined || field.coding.kind !== 'binary';
}

/** Whether a decoder may have found fault with a frame before the input ended in it. */
function mayBeRefused(shape: Shape, { breaches, padded, cutIn, pieces }: Reading): boolean {
  if (shape.escape || breaches.length || padded || !cutIn) return true;
  const checked = (field: Field): boolean => field !== cutIn && field.kind === 'integer' && !!field.checksum;
  const revealing = new Set(shape.fields.flatMap(({ reveals }) => reveals.map(({ length }) => length)));
  return (
    (showsEarly(cutIn) && pieces.get(cutIn)?.length !== 0) ||
    [...pieces.keys()].some(checked) ||
    shape.quantities.some((length) => length.sizeOf && !revealing.has(length))
  );
}

const isHuge = ({ announced }: Reading): boolean => [...announced.values()].some((size) => size > PLAUSIBLE_LENGTH);

function unfinishedEvents(shape: Shape, { span, bytes, reading }: Found, input: Buffer, traits: Traits): Expected[] {
  const huge = isHuge(reading);
  const refusable = huge || mayBeRefused(shape, reading);
  const why = huge ? IMPLAUSIBLE : undefined;
  if (traits.unfinished === 'error') return [refusable ? { error: 'any', why } : { error: 'truncated' }];
  const refusal: Expected[] = refusable ? [{ error: 'any', optional: true, why }] : [];
  if (traits.unfinished !== 'emit') return refusal;
  if (shape.escape || traits.frames === 'text') return [UNSPECIFIED];
  const parts = [bytes, input.subarray(span.bodyStart, span.bodyEnd)];
  return [...parts.map((frame) => ({ frame, optional: true })), ...refusal];
}

/** A decoder that looks for the next frame by itself may find any valid one, but must emit nothing else. */
function anyValidFrames(shape: Shape, input: Buffer, from: number, traits: Traits): Expected[] {
  if (input.length - from > LONGEST_SEARCH || traits.unfinished === 'emit') return [UNSPECIFIED];
  const events = [MAY_FAIL];
  for (let start = from; start < input.length; start++) {
    const found = plainFrameAt(shape, input, start);
    if (found.reading.overflows) return [...events, UNSPECIFIED];
    if (isSound(found.reading)) events.push(...frameEvents(shape, found, traits, true), MAY_FAIL);
  }
  return events;
}

function errorEvent({ reading: { breaches, padded, endUnknown }, span }: Found): Expected {
  const [{ error, why }] = breaches;
  const agreed = !padded && breaches.every((other) => other.error === error);
  return { error: agreed ? error : 'any', why, due: endUnknown ? undefined : span.end };
}

function emptyEvents(shape: Shape, found: Found, traits: Traits): Expected[] {
  const frame = isSound(found.reading) ? frameEvents(shape, found, traits, true) : [];
  // Where flags open frames too, two in a row are ordinary.
  return shape.escape?.opens ? frame : [...frame, MAY_FAIL];
}

export function model(shape: Shape, input: Buffer, traits: Traits): Expected[] {
  const events: Expected[] = [];
  const [first] = shape.fields;
  for (let start = 0; start < input.length; ) {
    const found = frameAt(shape, input, start);
    const { span, reading, oddity } = found;
    const lenient = traits.badFrames !== 'error';
    // A decoder may drop a frame on seeing its header, and find another within what it announced.
    const givenUp = span.unfinished && (isHuge(reading) || mayBeRefused(shape, reading));
    if (oddity === 'empty') {
      // A last opening flag may be taken for the start of a frame.
      events.push(...emptyEvents(shape, found, traits), ...(span.end === input.length ? [MAY_FAIL] : []));
    } else if (oddity === 'doubtful' || reading.overflows || (oddity && traits.sharedFlags === 'unjudged')) {
      return [...events, UNSPECIFIED];
    } else if (!shape.escape && lenient && (reading.breaches.length || givenUp)) {
      const isNoise = first.kind === 'constant' && reading.breaches[0]?.name === first.name;
      if (traits.badFrames !== 'hunt' || !isNoise)
        return [...events, ...anyValidFrames(shape, input, start + 1, traits)];
      if (events.at(-1) !== MAY_FAIL) events.push(MAY_FAIL);
      start++;
      continue;
    } else if (span.unfinished) {
      return [...events, ...unfinishedEvents(shape, found, input, traits)];
    } else if (!reading.breaches.length) {
      events.push(...frameEvents(shape, found, traits));
    } else if (lenient) events.push(MAY_FAIL);
    else return [...events, errorEvent(found), UNSPECIFIED];
    start = span.end;
  }
  return events;
}
