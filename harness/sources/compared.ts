// What the subjects of a comparison are given. `target` is all of them as one, so each search has the coverage of all.
import { cutAt, someCuts } from '../core/cuts.ts';
import { inTime } from '../core/deadline.ts';
import type { Random } from '../core/random.ts';
import { PACES } from '../executors/profile.ts';
import { encodeMessages } from '../oracles/messages.ts';
import type { Judged } from '../oracles/oracle.ts';
import type { Plan, Planned, Target } from './checks/check.ts';
import { frameSource, guidedSource } from './checks/guided.ts';
import { generated } from './checks/inputs.ts';
import { learntPlans } from './checks/learning.ts';
import { plannedSource } from './checks/planned-source.ts';
import { cutEveryWay } from './checks/segmentation.ts';
import type { StreamSource } from './source.ts';

/** Every case runs on each subject, so the searches are shorter than those for one. */
const SEARCH_SHARE = 0.15;
const MOST_REENCODED = 400;

function planned({ space }: Target, input: Buffer, random?: Random): Planned {
  const deliveries = random ? someCuts(input.length, random) : [cutAt(input.length, [])];
  return { role: 'decode', options: space.base, input, deliveries, essential: true };
}

/** The samples under every cut. Without these there is no pass. */
export function pooledSamples(target: Target, seed: number): StreamSource {
  const inputs = target.samples.map((input) => ({ options: target.space.base, input }));
  const how = { essential: true, pairs: false };
  return plannedSource(target, { name: 'samples', inputs: (random) => cutEveryWay(target, inputs, random, how) }, seed);
}

/** What each subject's encoder writes for its `messages`. */
function messagePlan(target: Target, encoders: readonly Judged[]): Plan {
  return {
    name: 'messages',
    async *inputs(random) {
      for (const encoder of encoders) {
        for (const messages of encoder.subject.messages?.lists(Math.ceil(200 * target.effort), random) ?? []) {
          const input = await inTime(() => encodeMessages(encoder, messages));
          if (input && typeof input !== 'string') yield planned(target, input);
        }
      }
    },
  };
}

/** `accepted` gives the inputs that all have accepted so far, whose frames the encoders then get. */
export function* comparedSources(
  target: Target,
  encoders: readonly Judged[],
  accepted: () => Buffer[],
  seed: number,
): Iterable<StreamSource> {
  const { effort, modelled, pace } = target;
  function* fromFormat(random: Random): Iterable<Planned> {
    for (const { input } of generated(target, ['valid', 'boundary', 'malformed'], 600 * effort, random))
      yield { ...planned(target, input, random), essential: false };
  }
  const plans = [messagePlan(target, encoders), ...(modelled ? [{ name: 'generated', inputs: fromFormat }] : [])];
  for (const plan of [...plans, ...learntPlans(target)]) yield plannedSource(target, { ...plan, fewCuts: true }, seed);
  if (!PACES[pace].costly) {
    const share = SEARCH_SHARE * effort * Math.max(1, effort);
    if (!modelled) yield frameSource(target, 'frames', share, seed);
    yield guidedSource(target, 'guided', share, seed);
  }
  function* again(): Iterable<Planned> {
    const all = accepted();
    const step = Math.max(1, all.length / (MOST_REENCODED * effort));
    for (let index = 0; index < all.length; index += index < 32 ? 1 : step)
      yield { ...planned(target, all[Math.floor(index)]), reencoded: true };
  }
  if (encoders.length) yield plannedSource(target, { name: 'reencoded', inputs: again }, seed);
}
