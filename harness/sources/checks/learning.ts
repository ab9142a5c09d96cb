// Cases made from what the survey has learnt of the samples.

import { join, repeat, toBuffer } from '../../core/bytes.ts';
import type { Delivery } from '../../core/case.ts';
import { cutAt, networkCuts, scattered, someCuts, uniform } from '../../core/cuts.ts';
import { inTime } from '../../core/deadline.ts';
import type { Random } from '../../core/random.ts';
import { PACES } from '../../executors/profile.ts';
import { BOUNDARIES } from '../../formats/number-forms.ts';
import type { Spelling } from '../../formats/possible-lengths.ts';
import { respelt } from '../../formats/possible-lengths.ts';
import type { GrowablePart, Survey } from '../../formats/survey/growable-part.ts';
import { grown, spliced } from '../../formats/survey/growable-part.ts';
import { seams } from '../../formats/survey/seams.ts';
import type { Plan, Planned, Target } from './check.ts';
import { containers, halfCharacters, mixed, widerLengths } from './richer-inputs.ts';

/** Sizes at which a length changes its form, a counter fills up, or a buffer does. */
const SIZES = [9, 15, 23, 31, 63, 99, 125, 127, 252, 254, 999, 1023, 4095, 8191, 16_383, 32_767, 65_535];
const MOST_BOUNDARIES = 1500;
const DEPTHS = [2, 3, 17, 130];

const decoding = ({ space }: Target, input: Buffer, deliveries: Iterable<Delivery>): Planned => ({
  role: 'decode',
  options: space.base,
  input,
  deliveries,
});

/** The whole input, a cut at each offset around `places`, and what a network does. */
function* cutsAround(length: number, places: readonly number[], random: Random): Iterable<Delivery> {
  yield cutAt(length, []);
  const near = [...new Set(places.flatMap((place) => Array.from({ length: 12 }, (_, step) => place + step - 1)))];
  // A long input costs as much as hundreds of short ones, which have had each of these cuts.
  const isLong = length > 2048;
  const single = isLong ? [places[0] + 1, places[0] + 2] : near;
  for (const offset of single) if (offset > 0 && offset < length) yield cutAt(length, [offset]);
  yield cutAt(length, near);
  if (isLong) yield uniform(length, 1460);
  else
    for (const delivery of [...networkCuts(length, [], random)].slice(1))
      if (delivery.ends.length < 200) yield delivery;
}

/** Each part that can grow, at each side of each size. The sample follows, to show a decoder that has lost its place. */
function* longerParts(target: Target, { growable }: Survey, random: Random): Iterable<Planned> {
  for (const [index, part] of growable.entries()) {
    const { sample, at, lengths, most } = part;
    const values = lengths.length ? lengths.map((length) => Number(length[length.length - 1].value)) : [0];
    const sides = index < 6 && lengths.length ? [0, 1, 2] : [1];
    const extras = new Set(
      values.flatMap((value) => SIZES.flatMap((size) => sides.map((side) => size + side - value))),
    );
    for (const extra of [...extras].sort((a, b) => a - b)) {
      // One size past what it was seen to take shows how it refuses.
      const longer =
        extra > 0 &&
        (extra < 1100 || (index < (extra < 10_000 ? 3 : 2) && (extra + values[0]) % 2 === 0)) &&
        extra <= 8 * most + 300
          ? grown(part, extra)
          : undefined;
      if (!longer) continue;
      const input = join(longer, random.oneIn(2) ? sample : '');
      const places = [...lengths.map(([{ from }]) => from), at + longer.length - sample.length - 4];
      const all = [...cutsAround(input.length, places, random)];
      // The first parts get every cut. The others get those around all of their places at once, and some of the rest.
      const deliveries = index < 2 ? all : all.filter(({ ends }, at) => at === 0 || ends.length > 8 || random.oneIn(4));
      yield { ...decoding(target, input, deliveries), untimed: !random.oneIn(8) };
    }
  }
}

/** The numbers that steer the decoder are taken to every boundary, and the others to their extremes. */
function* boundaries(target: Target, { fields, growable }: Survey, random: Random): Iterable<Planned> {
  const inputs = new Map<string, { input: Buffer; place: number; rank: number }>();
  const add = (sample: Buffer, spelling: Spelling, values: readonly bigint[], rank: number): void => {
    for (const value of values) {
      const input = spliced(sample, [respelt(spelling, value)]);
      if (input && !inputs.has(input.toString('latin1')))
        inputs.set(input.toString('latin1'), { input, place: spelling.from, rank: rank + random.below(1000) });
    }
  };
  for (const { sample, lengths } of growable) {
    for (const spelling of lengths[0] ?? [])
      add(sample, spelling, [...BOUNDARIES, 5n, 6n, -2n, spelling.value - 1n], 0);
  }
  for (const { sample, spellings, steers } of fields) {
    for (const spelling of spellings) {
      const top = 1n << BigInt(8 * (spelling.to - spelling.from) - 1);
      add(sample, spelling, [0n, -1n, top, top - 1n], steers ? 300 : 700);
      if (spelling.textual) add(sample, spelling, BOUNDARIES, 300);
      else add(sample, spelling, top === 0x80n || steers ? BOUNDARIES : [], top === 0x80n && steers ? 700 : 1500);
    }
  }
  for (const { input, place } of [...inputs.values()].sort((a, b) => a.rank - b.rank).slice(0, MOST_BOUNDARIES)) {
    const { length } = input;
    const cuts = [cutAt(length, []), cutAt(length, [place + 1 + random.below(4)])];
    if (random.oneIn(3)) cuts.push(scattered(length, random));
    yield { ...decoding(target, input, cuts), untimed: !random.oneIn(16) };
  }
}

/** Each piece between two seams is dropped, repeated, and wrapped round the rest, and so is each frame of another sample. */
function* rearranged(target: Target, { specimens }: Survey, random: Random): Iterable<Planned> {
  const seen = new Set<string>();
  for (const specimen of specimens) {
    const { sample } = specimen;
    const offsets = seams(specimen);
    const pairs = offsets.flatMap((from, index) => offsets.slice(index + 1).map((to) => [from, to] as const));
    const odds = Math.ceil((pairs.length * specimens.length) / 80);
    for (const [from, to] of pairs.filter(
      ([start, end]) => offsets.indexOf(end) === offsets.indexOf(start) + 1 || random.oneIn(odds),
    )) {
      const [head, piece, tail] = [sample.subarray(0, from), sample.subarray(from, to), sample.subarray(to)];
      const other = random.pick(specimens).sample;
      const depth = random.pick(DEPTHS);
      const inputs = [
        join(head, tail),
        join(head, other, tail),
        join(head, repeat(piece, 2), tail),
        join(head, repeat(piece, depth), tail),
        join(repeat(head, depth), piece, repeat(tail, depth)),
      ];
      for (const input of inputs) {
        if (input.length <= 16_384 && seen.size < seen.add(input.toString('latin1')).size)
          yield { ...decoding(target, input, someCuts(input.length, random)), untimed: !random.oneIn(4) };
      }
    }
  }
}

/** Characters of each width, and the bytes that framing trips on, in place of text and added to it. */
function* oddContent(target: Target, { growable, specimens }: Survey, random: Random): Iterable<Planned> {
  const odd = ['é', '€', '😀', '\ufeff', '\r', '\n', '\r\n', '\0', '\\', '"', '\\"', ' '].map(toBuffer);
  for (const [index, part] of growable.slice(0, 12).entries()) {
    for (const bytes of odd) {
      const input = grown({ ...part, fill: bytes }, bytes.length);
      if (!input) continue;
      // Each part may have code of its own, but only the cuts in and beside the odd bytes can show it.
      const inside = Array.from({ length: bytes.length + 3 }, (_, step) => cutAt(input.length, [part.at + step - 1]));
      const few = [cutAt(input.length, []), ...inside, uniform(input.length, 1)];
      yield decoding(target, input, index < 2 ? cutsAround(input.length, [part.at - 2], random) : few);
    }
  }
  for (const { sample } of specimens) {
    for (const { index } of [...sample.toString('latin1').matchAll(/[a-z]{3,}/gi)].slice(0, 8)) {
      const input = Buffer.from(sample).fill('€', index, index + 3);
      yield decoding(target, input, cutsAround(input.length, [index - 2], random));
    }
  }
}

/** What begins and ends a frame, written over other bytes of it. No length has to follow, so none need be known. */
function* marksInside(target: Target, { specimens }: Survey): Iterable<Planned> {
  for (const { sample, ends } of specimens.slice(0, 4)) {
    const [end = sample.length] = ends;
    const marks = [sample.subarray(end - 2, end), sample.subarray(end - 1, end), sample.subarray(0, 2)];
    for (const mark of end > 4 ? marks : []) {
      for (let at = 1; at + mark.length < end; at += Math.ceil(end / 12)) {
        const input = Buffer.from(sample).fill(mark, at, at + mark.length);
        const cuts = [[], [at + mark.length], [end - 1]].map((offsets) => cutAt(input.length, offsets));
        yield { ...decoding(target, input, cuts), untimed: true };
      }
    }
  }
}

/** The samples, and valid frames that are longer or hold odd characters, each decoded, encoded and decoded again. */
function* reencoded(target: Target, survey: Survey, random: Random): Iterable<Planned> {
  const samples = target.samples.map((input) => ({ ...decoding(target, input, []), essential: true }));
  for (const planned of [...samples, ...oddContent(target, survey, random), ...longerParts(target, survey, random)])
    yield { ...planned, claim: { type: 'round-trip' }, deliveries: [cutAt(planned.input.length, [])] };
}

/** A change that breaks a length also hides it from the survey. So what could grow in the other version is grown too. */
export function formerLengthsPlan(target: Target): Plan {
  const { judged, modelled, pace } = target;
  return {
    name: 'former-lengths',
    async *inputs(random: Random) {
      if (modelled || PACES[pace].costly) return;
      const [now, before] =
        (await inTime(async () => [await judged.survey(), await (await judged.peer?.open())?.survey()])) ?? [];
      if (!now || !before) return;
      const isKept = ({ sample, at, lengths, most }: GrowablePart): boolean =>
        now.growable.some(
          (part) =>
            part.sample.equals(sample) && part.at === at && part.lengths.length === lengths.length && part.most >= most,
        );
      yield* longerParts(target, { ...before, growable: before.growable.filter((part) => !isKept(part)) }, random);
    },
  };
}

/** For a subject without a format, whose samples are all that is known of its protocol. */
export function learntPlans(target: Target): Plan[] {
  if (target.modelled || PACES[target.pace].costly) return [];
  const plans = {
    longerParts,
    oddContent,
    marksInside,
    rearranged,
    boundaries,
    mixed,
    containers,
    widerLengths,
    halfCharacters,
  };
  return Object.entries(target.executors.encode.reencode ? { ...plans, reencoded } : plans).map(([name, inputs]) => ({
    name,
    async *inputs(random: Random) {
      const survey = await inTime(() => target.judged.survey());
      if (survey) yield* inputs(target, survey, random);
    },
  }));
}
