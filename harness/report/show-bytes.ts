import { isUtf8 } from 'node:buffer';
import { readBytes, runsOf } from '../core/bytes.ts';
import { chunksOf } from '../core/case.ts';
import { count, excerptOf, startOfDifference } from '../core/difference.ts';
import { grouped } from '../core/figures.ts';
import type { ShownEvent } from '../core/shown-event.ts';
import type { StoredCase } from '../core/stored-case.ts';
import { readChunks } from '../store/case-file.ts';
import { escapeCharacter, plain } from './plain-text.ts';

export const CUT = '¦';
const LONGEST = 40;
const LONGEST_VALUE = 100;

function textOf(bytes: Buffer): string {
  if (isUtf8(bytes))
    return plain(
      bytes
        .toString()
        .replace(/["\\]/g, '\\$&')
        .replace(/[¦\p{Zs}](?<! )/gu, escapeCharacter),
    );
  return [...bytes].map((byte) => (byte < 0x80 ? textOf(Buffer.of(byte)) : `\\x${byte.toString(16)}`)).join('');
}

export const asText = (bytes: Buffer): string => `"${textOf(bytes)}"`;
export const asHex = (bytes: Buffer): string =>
  bytes.length ? bytes.toString('hex').replace(/..(?=.)/g, '$& ') : '(empty)';

/** Bytes on one line: repetitions are counted, and what is still too long loses its middle. */
export function abridged(bytes: Buffer, show: (bytes: Buffer) => string): string {
  if (bytes.length <= LONGEST) return show(bytes);
  const runs = bytes.length <= 2 ** 21 ? runsOf(bytes) : [];
  if (runs.length && runs.reduce((sum, { unit }) => sum + unit.length + 2, 0) <= LONGEST) {
    return runs.map(({ unit, times }) => (times === 1 ? show(unit) : `(${show(unit)})×${times}`)).join(' ');
  }
  return `${show(bytes.subarray(0, 16))} … ${show(bytes.subarray(-8))} (${count(bytes.length, 'byte')})`;
}

export function showChunks(chunks: readonly Buffer[], show: (bytes: Buffer) => string): string {
  if (!chunks.length) return '(none)';
  const some = (part: readonly Buffer[]): string => part.map((chunk) => abridged(chunk, show)).join(` ${CUT} `);
  if (chunks.length <= 12) return some(chunks);
  return `${some(chunks.slice(0, 4))} ${CUT} … ${count(chunks.length - 6, 'more chunk')} … ${CUT} ${some(chunks.slice(-2))}`;
}

export function chunksIn(stored: StoredCase): Buffer[] {
  return chunksOf(readChunks(stored));
}

/** An event in a few words. With the number of `chunks`, also when it came. */
export function showEvent(event: ShownEvent, chunks?: number): string {
  if ('omitted' in event) return `… ${grouped(event.omitted)} more`;
  if ('unspecified' in event) return '(anything)';
  const after = 'after' in event ? event.after : undefined;
  const when =
    chunks === undefined || after === undefined ? '' : after < chunks ? ` after chunk ${after + 1}` : ' at the end';
  const optional = 'optional' in event && event.optional ? ' (optional)' : '';
  if ('value' in event) return plain(excerptOf(event.value, 0, LONGEST_VALUE)) + when;
  if ('frame' in event) return abridged(readBytes(event.frame), asText) + optional + when;
  const message = 'message' in event ? `: ${plain(event.message.slice(0, 100))}` : '';
  return `${event.error === 'any' ? '' : `${event.error} `}error${message}${optional}${when}`;
}

/** An expected and an actual event, shown so that what differs between them can be seen. */
export function showPair(expected?: ShownEvent, actual?: ShownEvent, chunks?: number): (string | undefined)[] {
  const shown = [expected && showEvent(expected), actual && showEvent(actual, chunks)];
  if (!expected || !actual) return shown;
  if ('value' in expected && 'value' in actual) {
    const from = startOfDifference(expected.value, actual.value, LONGEST_VALUE);
    return from ? [expected, actual].map(({ value }) => plain(excerptOf(value, from, LONGEST_VALUE))) : shown;
  }
  if (showEvent(expected) !== showEvent(actual)) return shown;
  if (!('frame' in expected && 'frame' in actual))
    return [expected, actual].map((event, side) => `${shown[side]}${'frame' in event ? ' (text or bytes)' : ''}`);
  const frames = [expected, actual].map(({ frame }) => readBytes(frame));
  const from = startOfDifference(frames[0], frames[1], LONGEST / 2);
  return frames[0].equals(frames[1])
    ? shown
    : frames.map(
        (bytes) => `… ${asText(bytes.subarray(from, from + LONGEST))} … (from byte ${from} of ${bytes.length})`,
      );
}
