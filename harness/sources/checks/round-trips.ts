import { NO_BYTES } from '../../core/bytes.ts';
import { allCuts, networkCuts, someCuts } from '../../core/cuts.ts';
import { inTime } from '../../core/deadline.ts';
import { encodeMessages } from '../../oracles/messages.ts';
import type { Plan, Target } from './check.ts';
import { series } from './check.ts';

/** Each list of messages is encoded, and the output cut in every way. Lists that the encoder refuses are left out. */
export function roundTripPlan(target: Target, name: string, count: number): Plan {
  return {
    name,
    async *inputs(random) {
      let made = 0;
      for (const messages of target.messages?.lists(count, random) ?? []) {
        const input = await inTime(() => encodeMessages(target.judged, messages));
        if (!input || typeof input === 'string') continue;
        const { length } = input;
        const thorough = made < 40 || made % 8 === 0;
        const deliveries =
          length > 8192
            ? networkCuts(length, [], random)
            : thorough
              ? allCuts(length, [], NO_BYTES, random)
              : someCuts(length, random);
        yield {
          role: 'decode',
          options: target.space.base,
          input,
          messages,
          claim: { type: 'messages' },
          deliveries,
          essential: made++ < 8,
        };
      }
    },
  };
}

export function roundTripPlans(target: Target): Plan[] {
  const plans = target.messages ? series('round-trips', 2, target, () => []) : [];
  return plans.map(({ name, share }) => ({ ...roundTripPlan(target, name, 300), share }));
}
