import { isUtf8 } from 'node:buffer';
import { toBuffer } from './bytes.ts';
import { isRecord } from './problem.ts';
import type { Structured } from './snapshot.ts';
import { CLASS_KEY, hiddenKey, isHiddenKey, revive, snapshot, visibleKey } from './snapshot.ts';

/** What a decoder emits. A string stands for its UTF-8 bytes. */
export type Frame = Buffer | string | Structured;

export function isStructured(frame: unknown): frame is Structured {
  return typeof (frame as Structured | null | undefined)?.$json === 'string';
}

/** Any value as a frame. Bytes are not copied. */
export function toFrame(value: unknown): Frame {
  if (typeof value === 'string') return value;
  if (value instanceof Uint8Array) return toBuffer(value);
  if (isStructured(value)) return value;
  return value instanceof ArrayBuffer ? Buffer.from(value) : snapshot(value);
}

/** A frame as a plain JavaScript value. */
export function valueIn(frame: Frame): unknown {
  return isStructured(frame) ? revive(JSON.parse(frame.$json)) : frame;
}

/** The bytes of a frame, or of its JSON. */
export function bytesOf(frame: Frame): Buffer {
  return toBuffer(isStructured(frame) ? frame.$json : frame);
}

/** The size of a frame, without converting it. */
export function lengthOf(frame: Frame): number {
  return isStructured(frame) ? frame.$json.length : frame.length;
}

export function sameFrame(a: Frame, b: Frame): boolean {
  if (isStructured(a) || isStructured(b)) return isStructured(a) && isStructured(b) && a.$json === b.$json;
  return a === b || toBuffer(a).equals(toBuffer(b));
}

const withoutClasses = ({ $json }: Structured): string =>
  JSON.stringify(JSON.parse($json), (key, value) => (key === CLASS_KEY ? undefined : value));

/** Whether two versions of a subject gave the same value. A class may have been renamed between them. */
export function sameContent(a: Structured, b: Structured): boolean {
  return a.$json === b.$json || withoutClasses(a) === withoutClasses(b);
}

/** Bytes that are text become that text, and a 64-bit integer that a number can hold becomes that number. */
function loosened(json: unknown): unknown {
  if (!isRecord(json)) return json;
  const number = typeof json.$bigint === 'string' ? Number(json.$bigint) : Number.NaN;
  if (Number.isInteger(number) && String(BigInt(number)) === json.$bigint) return number;
  const bytes = typeof json.$hex === 'string' ? Buffer.from(json.$hex, 'hex') : undefined;
  return bytes && isUtf8(bytes) ? bytes.toString() : json;
}

function fits(writtenJson: unknown, emittedJson: unknown): boolean {
  const [written, emitted] = [loosened(writtenJson), loosened(emittedJson)];
  if (Array.isArray(written) && Array.isArray(emitted))
    return written.length === emitted.length && written.every((item, index) => fits(item, emitted[index]));
  if (!isRecord(written) || !isRecord(emitted)) return written === emitted;
  const field = (record: Record<string, unknown>, key: string): unknown =>
    record[visibleKey(key)] ?? record[hiddenKey(visibleKey(key))] ?? record[visibleKey(key)];
  return [...Object.keys(written), ...Object.keys(emitted)].every((key) => {
    const [ours, theirs] = [field(written, key), field(emitted, key)];
    return (isHiddenKey(key) && (ours === undefined || theirs === undefined)) || fits(ours, theirs);
  });
}

/**
 * Whether an emitted value is one that a person or a model wrote down. The writer need not know the subject's getters,
 * nor whether it gives text as bytes or integers as bigints.
 */
export function matchesWritten(written: Structured, emitted: Structured): boolean {
  return written.$json === emitted.$json || fits(JSON.parse(written.$json), JSON.parse(emitted.$json));
}
