import { toBuffer } from '../../core/bytes.ts';
import { changedFields } from '../../core/changed-fields.ts';
import type { Expectation } from '../../core/expectation.ts';
import { frameOf } from '../../core/expectation.ts';
import type { Frame } from '../../core/frame.ts';
import { bytesOf, isStructured, matchesWritten, sameFrame } from '../../core/frame.ts';
import { isRecord } from '../../core/problem.ts';
import type { Event, Transcript } from '../../core/transcript.ts';

const CURE = 'If that is meant, join them with normalize(frames), which returns the list to compare.';

/** The text or the bytes under one key of a frame. The key '' stands for a frame that is itself text. */
function pieceAt(frame: Frame, key: string): string | undefined {
  if (!isStructured(frame)) return key === '' ? toBuffer(frame).toString('hex') : undefined;
  const value: unknown = JSON.parse(frame.$json)?.[key];
  if (typeof value === 'string') return Buffer.from(value).toString('hex');
  return isRecord(value) && typeof value.$hex === 'string' ? value.$hex : undefined;
}

/** The frames, with neighbours that have the key and are otherwise alike joined. */
function joinedAt(frames: readonly Frame[], key: string): string {
  let last = '';
  return frames
    .map((frame) => {
      const piece = pieceAt(frame, key);
      const rest =
        piece === undefined
          ? bytesOf(frame).toString('hex')
          : isStructured(frame)
            ? JSON.stringify({ ...JSON.parse(frame.$json), [key]: 0 })
            : '';
      const opening = piece !== undefined && rest === last ? '' : `|${rest}`;
      last = rest;
      return opening + (piece ?? '');
    })
    .join('');
}

/** Says so where two results are the same but for the pieces that their text comes in. */
export function normalizeHint(expected: Expectation, { events }: Transcript): string | undefined {
  const wanted = expected.steps.flatMap((step) => frameOf(step) ?? []);
  const got = events.flatMap((event) => ('frame' in event ? [event.frame] : []));
  const objects = got.filter(isStructured);
  if (!objects.length || (wanted.length === got.length && wanted.every((frame, index) => sameFrame(frame, got[index]))))
    return undefined;
  const keys = new Set(['', ...objects.slice(0, 32).flatMap(({ $json }) => Object.keys(JSON.parse($json) ?? {}))]);
  const key = [...keys].find((each) => joinedAt(wanted, each) === joinedAt(got, each));
  return key === undefined
    ? undefined
    : `The ${key ? `field "${key}"` : 'text'} is right, but comes in other pieces. ${CURE}`;
}

/** Says so where the decoder gives back all that a message had, with more fields. */
export function extraFieldsHint(expected: Expectation, { events }: Transcript): string | undefined {
  const changes = expected.steps.flatMap(({ value }, index) => {
    const event: Event | undefined = events[index];
    return value && event && 'frame' in event && isStructured(event.frame) && !matchesWritten(value, event.frame)
      ? [...changedFields(value, event.frame)]
      : [];
  });
  const real = changes.filter(({ path }) => !path.endsWith('constructor'));
  const added = [...new Set(real.filter(({ before }) => before === undefined).map(({ path }) => path))];
  return added.length && expected.steps[0].source === 'written'
    ? `The decoder adds ${added.slice(0, 4).join(', ')}. If that does not matter, drop it with normalize(frames).`
    : undefined;
}
