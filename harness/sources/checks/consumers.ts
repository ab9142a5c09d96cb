// Cases in which the consumer of frames pauses, or throws.

import { join, repeat } from '../../core/bytes.ts';
import { type ConsumerAct, type Delivery, decodeCase } from '../../core/case.ts';
import { cutAt, uniform } from '../../core/cuts.ts';
import { inTime } from '../../core/deadline.ts';
import { lengthOf } from '../../core/frame.ts';
import { sum } from '../../core/group.ts';
import type { Random } from '../../core/random.ts';
import { hasError } from '../../core/transcript.ts';
import { letters } from '../../formats/framing/streams.ts';
import { StreamBuilder } from '../../formats/stream-builder.ts';
import { grown } from '../../formats/survey/growable-part.ts';
import type { Plan, Planned, Target } from './check.ts';
import { examples } from './inputs.ts';

/** Past what a stream queues before it pushes back, in frames and in bytes. */
const MANY_FRAMES = 48;
const MANY_BYTES = 160_000;

/** Valid streams: a few frames, many, and many bytes. */
async function* streamsOf(target: Target, act: ConsumerAct, random: Random): AsyncIterable<Buffer> {
  const { format, base } = target.space;
  const framing = new StreamBuilder(target, base);
  const framed = (size: number, times: number): Buffer =>
    framing.closed(join(...Array.from({ length: times }, (_, index) => framing.frame(letters(size, index)))));
  if (format.wire) {
    yield* [framed(2, 4), framed(2, MANY_FRAMES), ...(act === 'pause' ? [framed(4000, MANY_FRAMES)] : [])];
    return;
  }
  const samples = examples(target, random)
    .filter(({ length }) => length <= 4096)
    .slice(0, 4);
  for (const sample of samples) yield* [sample, repeat(sample, 4)];
  yield* samples.slice(0, 2).map((sample) => repeat(sample, MANY_FRAMES));
  if (act !== 'pause' || !samples.length || target.judged.profile.structured) return;
  const part = target.modelled
    ? undefined
    : (await inTime(() => target.judged.survey()))?.growable.find(({ most }) => most > 200);
  const unit = (part && grown(part, Math.min(4000, part.most))) ?? samples[0];
  yield repeat(unit, Math.min(8000, Math.ceil(MANY_BYTES / unit.length)));
}

async function* consumed(target: Target, does: ConsumerAct, random: Random): AsyncIterable<Planned> {
  const options = target.space.base;
  for await (const input of streamsOf(target, does, random)) {
    const { length } = input;
    const run = await inTime(() => target.judged.run(decodeCase(options, input), undefined, 'quick'));
    const { events = [] } = run ?? {};
    const size = sum(events, (event) => ('frame' in event ? lengthOf(event.frame) : 0));
    if ((events.length < 2 && size < MANY_BYTES) || hasError(events)) continue;
    const halves = cutAt(length, [length >> 1]);
    const cuts = [
      halves,
      cutAt(length, []),
      cutAt(length, [(length >> 1) + 1]),
      uniform(length, Math.ceil(length / 7)),
    ];
    const places = new Set(length > 4096 ? [0] : [0, 1, events.length >> 1, events.length - 1]);
    const deliveries: Delivery[] = [...places].flatMap((at) => cuts.map((cut) => ({ ...cut, consumer: { does, at } })));
    yield { role: 'decode', options, input, deliveries: [halves, ...deliveries], essential: true, thorough: true };
  }
}

/** A handler throws only for a decoder that has promised to go on. */
export function consumerPlans(target: Target): Plan[] {
  const { consumerActs = [] } = target.judged.profile;
  return consumerActs
    .filter((act) => (act === 'pause' ? !target.space.format.heavy : target.traits.afterHandlerError === 'resume'))
    .map((act) => ({ name: `consumer-${act}`, inputs: (random) => consumed(target, act, random) }));
}
