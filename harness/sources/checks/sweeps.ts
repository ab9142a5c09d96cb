import { whole } from '../../core/case.ts';
import { inTime } from '../../core/deadline.ts';
import { PACES } from '../../executors/profile.ts';
import type { Plan, Target } from './check.ts';

/** How many bytes of samples are swept, and how many of them get every value. */
const MOST_BYTES = 500;
const MOST_STEERING = 14;

/** Each bit of each sample flipped, and every value for the bytes that steer the decoder, such as a type. */
export function sweepPlan(target: Target): Plan {
  return {
    name: 'sweeps',
    async *inputs(random) {
      const survey = PACES[target.pace].costly ? undefined : await inTime(() => target.judged.survey());
      const bytes = (survey?.specimens ?? []).flatMap(({ sample, ends }) =>
        Array.from(sample.subarray(0, MOST_BYTES).keys(), (offset) => ({
          sample,
          offset,
          rank:
            offset === 0 || ends.includes(offset)
              ? 0
              : survey?.fields.some(
                    (field) => field.steers && field.sample === sample && field.spellings[0].from === offset,
                  )
                ? 1 + random.below(100)
                : 1000 + random.below(1000),
        })),
      );
      for (const [index, { sample, offset, rank }] of bytes
        .sort((a, b) => a.rank - b.rank)
        .slice(0, MOST_BYTES)
        .entries()) {
        const flips = Array.from({ length: 8 }, (_, bit) => sample[offset] ^ (1 << bit));
        for (const byte of index < MOST_STEERING && rank < 1000 ? Array(256).keys() : [...flips, 0, 0xff]) {
          const input = Buffer.from(sample).fill(byte, offset, offset + 1);
          yield { role: 'decode', options: target.space.base, input, deliveries: [{ ends: whole(input) }] };
        }
      }
    },
  };
}
