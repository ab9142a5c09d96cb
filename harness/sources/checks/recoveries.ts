import { fromChunks } from '../../core/case.ts';
import { cutAt } from '../../core/cuts.ts';
import { resolveOptions } from '../../core/options.ts';
import type { Random } from '../../core/random.ts';
import { letters } from '../../formats/framing/streams.ts';
import { StreamBuilder } from '../../formats/stream-builder.ts';
import { LONGEST_RECOVERY } from '../../oracles/recovery.ts';
import type { Plan, Planned, Target } from './check.ts';
import { eachOption, someOptions } from './inputs.ts';

/** A corrupt frame and then good ones: together, apart, and cut anywhere. */
function* recoveries(target: Target, random: Random): Iterable<Planned> {
  const { format } = target.space;
  const listed = eachOption(target, 'decode');
  const drawn = Array.from({ length: 60 }, () => someOptions(target, 'decode', random));
  for (const options of new Map([...drawn, ...listed].map((each) => [JSON.stringify(each), each])).values()) {
    const framing = new StreamBuilder(target, options);
    const good = [6, 1, 4].map((size) => framing.frame(letters(size, size)));
    for (const corrupt of format.corrupt?.(resolveOptions(format, options)) ?? []) {
      const { input, ends } = fromChunks([corrupt, ...good].filter(({ length }) => length));
      const { length } = input;
      const deliveries = [
        cutAt(length, []),
        cutAt(length, [corrupt.length]),
        { ends },
        cutAt(length, [random.below(length)]),
      ];

      if (length <= LONGEST_RECOVERY)
        yield {
          role: 'decode',
          options,
          input,
          claim: { type: 'recovery' },
          deliveries,
          thorough: true,
          essential: listed.includes(options),
        };
    }
  }
}

export function recoveryPlans(target: Target): Plan[] {
  const applies = target.space.format.corrupt && target.traits.afterError === 'resume' && !target.server;
  return applies ? [{ name: 'recoveries', inputs: (random) => recoveries(target, random) }] : [];
}
