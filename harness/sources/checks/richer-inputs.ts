// Inputs that no one edit of a sample leads to.
import { join, repeat } from '../../core/bytes.ts';
import { cutAt, uniform } from '../../core/cuts.ts';
import { isInText, respelt } from '../../formats/possible-lengths.ts';
import { type Survey, spliced } from '../../formats/survey/growable-part.ts';
import { seams } from '../../formats/survey/seams.ts';
import type { Planned, Target } from './check.ts';

const MOST_MIXED = 400;
const MOST_CONTAINERS = 160;

function* each({ space }: Target, inputs: Iterable<Buffer | undefined>, most: number): Iterable<Planned> {
  const seen = new Set<string>();
  for (const input of inputs) {
    if (!input || seen.size >= most || seen.size === seen.add(input.toString('latin1')).size) continue;
    const deliveries = [cutAt(input.length, []), uniform(input.length, Math.ceil(input.length / 64))];
    yield { role: 'decode', options: space.base, input, deliveries, untimed: true };
  }
}

/** One sample's frame inside another. A message may have parts that give no frame, so each offset outside text is tried. */
export function mixed(target: Target, { specimens }: Survey): Iterable<Planned> {
  const frames = specimens.flatMap(({ sample, ends }) =>
    ends.map((end, index) => sample.subarray(ends[index - 1] ?? 0, end)),
  );
  const kinds = [...new Map(frames.sort((a, b) => b.length - a.length).map((frame) => [frame[0], frame])).values()];
  const inputs = kinds
    .sort((a, b) => a.length - b.length)
    .slice(0, 4)
    .flatMap((frame) =>
      specimens.flatMap(({ sample }) =>
        [...sample.subarray(0, 128).keys()]
          .filter((at) => at > 0 && !(isInText(sample, at) && isInText(sample, at - 1)))
          .map((at) => join(sample.subarray(0, at), frame, sample.subarray(at))),
      ),
    );
  return each(target, inputs, MOST_MIXED);
}

/** A word that ends in the first byte of a character, cut there. A decoder that reads on sees the next field only when it is uncut. */
export function* halfCharacters({ space, effort }: Target, { specimens }: Survey): Iterable<Planned> {
  for (const { sample } of specimens.slice(0, 4)) {
    for (const { 0: word, index } of [...sample.toString('latin1', 0, 320).matchAll(/[a-z]{2,}/gi)].slice(0, 12)) {
      const end = index + word.length;
      const input = join(sample, sample).fill(0xc3, end - 1, end);
      const deliveries = [cutAt(input.length, []), cutAt(input.length, [end])];
      // Only one word and one cut may show it, so a slow kind of subject gets them all too.
      yield {
        role: 'decode',
        options: space.base,
        input,
        deliveries,
        untimed: true,
        essential: effort >= 1,
        thorough: true,
      };
    }
  }
}

/** A header whose count is 0 may be an empty container, and one whose count is 1 may hold it. */
export function containers(target: Target, { specimens, fields }: Survey): Iterable<Planned> {
  const inputs = specimens.flatMap((specimen) => {
    const { sample } = specimen;
    const offsets = seams(specimen);
    const counts = fields.filter(
      (field) =>
        field.steers &&
        field.sample === sample &&
        (field.spellings[0].textual || !isInText(sample, field.spellings[0].from)),
    );
    const headers = counts.slice(0, 6).flatMap(({ spellings: [spelling] }) => {
      const start = offsets.findLast((offset) => offset <= spelling.from) ?? 0;
      const end = (spelling.textual && offsets.find((offset) => offset >= spelling.to)) || spelling.to;
      // A byte may share its top bits with a type.
      const zero = spelling.textual ? 0n : spelling.value & 0xf0n;
      const [empty, one] = [zero, zero + 1n].map((value) =>
        spliced(sample.subarray(0, end), [respelt(spelling, value)])?.subarray(start),
      );
      return empty && one ? [{ empty, one, end }] : [];
    });
    const brackets = ['[]', '{}'].filter((pair) => sample.includes(pair[0])).map((pair) => Buffer.from(pair));
    return [
      ...headers.flatMap(({ empty, one }) =>
        [empty, join(one, empty), join(repeat(one, 3), empty)].map((input) => join(input, sample)),
      ),
      ...[...headers.map(({ empty }) => empty), ...brackets].flatMap((empty) =>
        [...offsets, ...headers.map(({ end }) => end)].map((at) =>
          join(sample.subarray(0, at), empty, sample.subarray(at)),
        ),
      ),
    ];
  });
  return each(target, inputs, MOST_CONTAINERS);
}

/** Each length in each of its forms, as it is and with high bits that a careless decoder drops. */
export function widerLengths(target: Target, { growable }: Survey): Iterable<Planned> {
  const inputs = growable.flatMap(({ sample, lengths: [forms = []] }) =>
    forms.flatMap((spelling) =>
      [0n, 1n << 16n, 1n << 32n, 1n << 40n, 1n << 52n].map((high) => {
        const input = spliced(sample, [respelt(spelling, high + spelling.value)]);
        return input && join(input, sample);
      }),
    ),
  );
  return each(target, inputs, MOST_CONTAINERS);
}
