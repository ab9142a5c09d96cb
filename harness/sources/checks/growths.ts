// The ways in which one frame or message of a subject can be made as long as is wanted.

import { isDeepStrictEqual } from 'node:util';
import { NO_BYTES, repeat } from '../../core/bytes.ts';
import { decodeCase, type Message, type StreamCase, whole } from '../../core/case.ts';
import { inTime } from '../../core/deadline.ts';
import { isRecord } from '../../core/problem.ts';
import { Random } from '../../core/random.ts';
import { revive, snapshot } from '../../core/snapshot.ts';
import { PACES } from '../../executors/profile.ts';
import { StreamBuilder } from '../../formats/stream-builder.ts';
import { type GrowablePart, grown, type Survey } from '../../formats/survey/growable-part.ts';
import type { Target } from './check.ts';
import { examples } from './inputs.ts';

export interface Growth {
  /** The case with `extra` more bytes, if it can have so many. */
  caseOf(extra: number): StreamCase | undefined;
  /** How many bytes a limit may count besides those, the likeliest first. */
  counted: number[];
  /** The largest size that is worth its cost. */
  most: number;
}

const ANY_SIZE = Number.POSITIVE_INFINITY;
/** For all but the first part of its kind. */
const MODEST = 2 ** 17;
const MOST_PARTS = 6;

export function encodingOf({ space }: Target, messages: readonly Message[]): StreamCase {
  return { role: 'encode', options: space.base, input: NO_BYTES, messages, ends: messages.map(() => 0) };
}

function decodingOf({ space }: Target, input: Buffer | undefined): StreamCase | undefined {
  return input?.length ? decodeCase(space.base, input) : undefined;
}

/** For each text or byte array in a value, what makes the value with that part at another size. */
function resizers(value: unknown): ((size: number) => unknown)[] {
  if (typeof value === 'string') return [(size) => 'a'.repeat(size)];
  if (Buffer.isBuffer(value)) return [(size) => repeat('a', size)];
  if (Array.isArray(value))
    return value.flatMap((item, index) =>
      resizers(item).map((resize) => (size: number) => value.with(index, resize(size))),
    );
  return Object.entries(isRecord(value) ? value : {}).flatMap(([key, item]) =>
    resizers(item).map((resize) => (size: number) => ({ ...(value as object), [key]: resize(size) })),
  );
}

/** Longer forms of a subject's `messages`, of those that are plain data. */
export function messageGrowths(target: Target): Growth[] {
  const supply = target.messages;
  const some = [...(supply?.lists(8, new Random('growths')) ?? [])].flat().slice(0, 8);
  return some
    .flatMap((message) => {
      const copy = revive(JSON.parse(message.json));
      return isDeepStrictEqual(copy, supply?.valueOf(message)) ? resizers(copy) : [];
    })
    .slice(0, 2 * MOST_PARTS)
    .map((resize) => ({
      caseOf: (size) => encodingOf(target, [{ json: snapshot(resize(size)).$json, origin: [] }]),
      counted: [0],
      most: 2 ** 20,
    }));
}

function partGrowth(target: Target, { specimens }: Survey, part: GrowablePart, most: number): Growth {
  const { sample, at, lengths } = part;
  const ends = specimens.find((each) => each.sample === sample)?.ends ?? [];
  const frame = (ends.find((end) => end >= at) ?? sample.length) - (ends.findLast((end) => end < at) ?? 0);
  const values = lengths.map((length) => Number(length[length.length - 1].value));
  const word = /\w*$/.exec(sample.toString('latin1', 0, at))?.[0].length ?? 0;
  const counted = [...new Set([...values, frame - 1, frame - 2, frame, word])];
  return { caseOf: (extra) => decodingOf(target, grown(part, extra)), counted, most };
}

/** By the structure that the decoder shows. Where it shows none, the first word of a sample grows. */
async function sampleGrowths(target: Target): Promise<Growth[]> {
  const { judged, space, samples, pace } = target;
  const streams = examples(target, new Random('growths')).filter(({ length }) => samples.length || length > 3);
  const { surveyOf } = await import('../../formats/survey/survey.ts');
  const learn = (): Promise<Survey> =>
    samples.length
      ? judged.survey()
      : surveyOf(
          (input, ends = whole(input)) => judged.run(decodeCase(space.base, input, ends), undefined, 'quick'),
          streams.slice(0, 4),
        );
  const survey = (PACES[pace].costly ? undefined : await inTime(learn)) ?? { specimens: [], fields: [], growable: [] };
  const guesses = streams.slice(0, 1).map((sample) => {
    const at = /[a-z]+/i.exec(sample.toString('latin1'))?.index ?? sample.length >> 1;
    return { sample, at: at + 1, fill: 0x61, lengths: [], most: 0 };
  });
  // Digits come last: a number of a million digits is slow to read, and tells little.
  const rank = ({ most, fill }: GrowablePart): number => Math.min(most, MODEST) - Number(fill === 0x30);
  const parts = (survey.growable.length ? survey.growable : guesses).toSorted((a, b) => rank(b) - rank(a));
  const firsts = [parts.find(({ lengths }) => lengths.length), parts.find(({ lengths }) => !lengths.length)];
  return parts
    .filter((part, index) => index < MOST_PARTS || firsts.includes(part))
    .map((part) => partGrowth(target, survey, part, firsts.includes(part) ? ANY_SIZE : MODEST));
}

export async function growthsOf(target: Target): Promise<Growth[]> {
  const { format, base } = target.space;
  const framing = new StreamBuilder(target, base);
  const overhead = Math.max(0, framing.frame(repeat('a', 200)).length - 200);
  const counted = [...new Set([0, overhead])];
  const growths = messageGrowths(target);
  if (target.roles.includes('encode')) {
    const caseOf = (size: number): StreamCase => ({
      role: 'encode',
      options: base,
      input: repeat('a', size),
      ends: [size],
    });
    growths.push({ caseOf, counted, most: ANY_SIZE });
  }
  if (!target.roles.includes('decode')) return growths;
  if (!format.wire) return [...growths, ...(await sampleGrowths(target))];
  const caseOf = (size: number): StreamCase | undefined =>
    decodingOf(target, framing.closed(framing.frame(repeat('a', size))));
  return [...growths, { caseOf, counted, most: ANY_SIZE }];
}
