// Beginnings of input that a peer need never finish.

import { join, repeat } from '../../core/bytes.ts';
import { decodeCase, fromChunks, STAMP, type StreamCase } from '../../core/case.ts';
import { inTime } from '../../core/deadline.ts';
import { groupBy } from '../../core/group.ts';
import { resolveOptions } from '../../core/options.ts';
import { Random } from '../../core/random.ts';
import { hasError } from '../../core/transcript.ts';
import { respelt } from '../../formats/possible-lengths.ts';
import { announcing, type Survey, spliced } from '../../formats/survey/growable-part.ts';
import type { Target } from './check.ts';
import { examples } from './inputs.ts';

/** `start`, and then `unit` again and again. Each `STAMP` in a unit is followed by digits that differ. */
export interface Endless {
  start: Buffer;
  unit: Buffer;
  /** What goes on: one field, the body that a length has announced, or a list of lines or parts. */
  sort: 'field' | 'body' | 'list';
}

const MOST_TRIED = 72;
const MOST_KEPT = 12;
const NO_SURVEY: Survey = { specimens: [], fields: [], growable: [] };

async function surveyOf({ judged, samples }: Target): Promise<Survey> {
  return (samples.length ? await inTime(() => judged.survey()) : undefined) ?? NO_SURVEY;
}

/** So many bytes of units, rounded up. */
function filled({ unit }: Endless, size: number): Buffer {
  const times = Math.ceil(size / unit.length);
  if (!unit.includes(STAMP)) return repeat(unit, times);
  const text = unit.toString('latin1');
  return Buffer.from(
    Array.from({ length: times }, (_, index) => text.replace(STAMP, STAMP + index)).join(''),
    'latin1',
  );
}

/** The case that feeds about `total` bytes, in chunks of about `chunk`. */
export function endlessCase({ space }: Target, endless: Endless, chunk: number, total: number): StreamCase {
  const block = filled(endless, chunk);
  const chunks = [endless.start, block].filter(({ length }) => length);
  return { role: 'decode', options: space.base, ...fromChunks(chunks), again: Math.ceil(total / block.length) };
}

/** The header of each frame or part that has a length, announcing this much. */
export async function claimsOf(target: Target, size: number): Promise<Buffer[]> {
  const claims = (await surveyOf(target)).growable.flatMap(
    (part) => (part.lengths.length && announcing(part, size)) || [],
  );
  return [...new Map(claims.map((claim) => [claim.toString('latin1'), claim])).values()]
    .sort((a, b) => a.length - b.length)
    .slice(0, 4);
}

/** The samples with `size` in place of a number that decides how the rest is read, such as a count of items. */
export async function countsOf(target: Target, size: number): Promise<Buffer[]> {
  const { fields } = await surveyOf(target);
  return fields
    .filter(({ steers, sample }) => steers && sample.length <= 1024)
    .flatMap(({ sample, spellings }) => {
      const change = spellings.map((spelling) => respelt(spelling, BigInt(size))).find(Boolean);
      return spliced(sample, [change]) ?? [];
    })
    .slice(0, 4);
}

export function formatsEndless({ space: { format, base } }: Target): Endless[] {
  const start = format.endless?.(resolveOptions(format, base));
  return start ? [{ start, unit: Buffer.from('a'), sort: 'field' }] : [];
}

function* stopsIn(sample: Buffer): Iterable<Endless> {
  const text = sample.toString('latin1', 0, 320);
  for (const { 0: line, index } of text.matchAll(/[ -~]+\r?\n/g)) {
    const start = sample.subarray(0, index + line.length);
    for (const unit of [line, STAMP + line]) yield { start, unit: Buffer.from(unit, 'latin1'), sort: 'list' };
  }
  for (const { 0: item, index } of text.matchAll(/(?<=[[{(,;&])[^[\]{}(),;&\r\n]+[,;&]|[[{(]/g))
    yield { start: sample.subarray(0, index), unit: Buffer.from(item, 'latin1'), sort: 'list' };
  for (const { 0: word, index } of text.matchAll(/[a-z]+|\d+/gi))
    yield { start: sample.subarray(0, index + 1), unit: Buffer.from(word.at(-1) ?? ''), sort: 'field' };
}

/** Parts with a length of their own that may give no frame, as the fragments of a message do. */
function* partsIn({ growable, specimens }: Survey): Iterable<Endless> {
  for (const part of growable.filter(({ lengths }) => lengths.length === 1)) {
    const { sample, lengths, at } = part;
    const [{ from, to, value }] = lengths[0];
    const first = specimens.find((each) => each.sample === sample)?.ends.findLast((end) => end <= from) ?? 0;
    for (const start of new Set([from, from - 1, from - 2, first].filter((offset) => offset >= first)))
      for (const trailer of [0, 2, 4]) {
        const end = Math.max(at, to + Number(value)) + trailer;
        if (end <= sample.length)
          yield { start: sample.subarray(0, start), unit: sample.subarray(start, end), sort: 'list' };
      }
  }
}

/** Those that the decoder waits on, without a frame or an error, a few of each sort. A length announces `size`. */
export async function endlessInputs(target: Target, size: number): Promise<Endless[]> {
  const survey = await surveyOf(target);
  const unit = Buffer.from('a');
  const samples = target.modelled && !target.samples.length ? [] : examples(target, new Random('endless')).slice(0, 6);
  const stops = [...samples.flatMap((sample) => [...stopsIn(sample)]), ...partsIn(survey)];
  const all: Endless[] = [
    ...formatsEndless(target),
    ...(await claimsOf(target, size)).map((start): Endless => ({ start, unit, sort: 'body' })),
    ...survey.growable
      .filter(({ lengths }) => !lengths.length)
      .map(
        ({ sample, at, fill }): Endless => ({
          start: sample.subarray(0, at),
          unit: Buffer.alloc(1, fill),
          sort: 'field',
        }),
      ),
    ...['list', 'field'].flatMap((sort) => stops.filter((stop) => stop.sort === sort).slice(0, MOST_TRIED / 2)),
  ];
  const { judged, space, executors } = target;
  const kept = new Map<string, Endless>();
  for (const endless of all) {
    const input = join(endless.start, filled(endless, 600));
    const [short, test] = [endless.start, input].map(
      (bytes): StreamCase => ({ ...decodeCase(space.base, bytes), ending: 'abort' }),
    );
    const eventsOf = async (each: StreamCase): Promise<number | undefined> => {
      const { events = [] } = (await inTime(() => judged.run(each, undefined, 'quick'))) ?? {};
      return hasError(events) ? undefined : events.length;
    };
    const waited = await eventsOf(test);
    if (waited === undefined || waited > ((await eventsOf(short)) ?? 0) + 2) continue;
    // Two that keep the same lines busy end up in the same buffer.
    const trace = await inTime(() =>
      executors.decode.coverage?.trace(() =>
        judged.run({ ...test, ends: [endless.start.length, input.length] }, undefined, 'quick'),
      ),
    );
    const busy = trace?.order?.[2]?.map(({ id }) => id) ?? [endless.start.subarray(-2).toString('hex')];
    const key = `${endless.sort} ${endless.unit.includes(STAMP)} ${[...new Set(busy)].sort()}`;
    if (!kept.has(key)) kept.set(key, endless);
  }
  const bySort = [...groupBy([...kept.values()], ({ sort }) => sort).values()];
  return Array.from({ length: MOST_KEPT }, (_, index) => bySort.flatMap((some) => some[index] ?? []))
    .flat()
    .slice(0, MOST_KEPT);
}
