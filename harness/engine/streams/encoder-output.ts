import { fromChunks, type StreamCase, whole } from '../../core/case.ts';
import { cutAt, uniform } from '../../core/cuts.ts';
import { draw } from '../../core/draw.ts';
import type { Options } from '../../core/format.ts';
import { joinedOutput } from '../../core/joined.ts';
import { parseOptions, resolveOptions, storeOptions } from '../../core/options.ts';
import { Random } from '../../core/random.ts';
import { letters } from '../../formats/framing/streams.ts';
import type { Plan, Target } from '../../sources/checks/check.ts';
import { plannedSource } from '../../sources/checks/planned-source.ts';
import type { StreamSource } from '../../sources/source.ts';
import type { StreamRunner } from './runner.ts';

/** What one encoder made of some messages, under one choice of options. */
export interface EncoderOutput {
  options: Options;
  outputs: Buffer[];
  /** Whether the model found every output right. */
  sound: boolean;
}

const LISTS = 5;

/** The encoder's output under each of the wished options that it supports, and last under its own. */
export async function encoderOutputs(runner: StreamRunner, wishes: readonly Options[]): Promise<EncoderOutput[]> {
  const { space } = runner.subject;
  const { format } = space;
  const made = new Map<string, EncoderOutput>();
  for (const wish of [...wishes.map((stored) => parseOptions(format, stored)), space.base]) {
    const options = space.express(wish, 'encode');
    if (!options || !format.encoding) continue;
    const stored = storeOptions(format, wish);
    const encoded: EncoderOutput = { options: stored, outputs: [], sound: true };
    const twin = [...made.values()].find((other) => sameEncoding(runner, other.options, options));
    const lists = twin
      ? []
      : draw(format.encoding.generate(resolveOptions(format, options)), 4 * LISTS, new Random('encoded'));
    for (const messages of format.output === 'stream' && !twin ? [[letters(70_000)], ...lists] : lists) {
      const test: StreamCase = { role: 'encode', options, ...fromChunks(messages) };
      // A stream goes in as one message, because decoders may rightly stop at the end of the first of several.
      if (format.output === 'stream') test.ends = whole(test.input);
      const { open, steps } = runner.modelled(test);
      if (open || !test.input.length || steps.some((step) => step.error) || encoded.outputs.length === LISTS) continue;
      const { transcript, fault } = await runner.evaluate(test, 'patient');
      encoded.outputs.push(joinedOutput(transcript).output);
      encoded.sound &&= !fault;
    }
    made.set(JSON.stringify(stored), twin ? { ...twin, options: stored } : encoded);
  }
  return [...made.values()].filter(({ outputs }) => outputs.length > 0);
}

function sameEncoding({ subject: { space } }: StreamRunner, stored: Options, options: Options): boolean {
  const key = (given: Options): string => JSON.stringify(storeOptions(space.format, given, 'encode'));
  return key(parseOptions(space.format, stored)) === key(options);
}

/** The first of an encoder's outputs whose options the decoder supports, as a source of cases. */
export function sourceFor(
  target: Target,
  offered: readonly EncoderOutput[],
): { source: StreamSource; sound: boolean } | undefined {
  const { space } = target;
  for (const { options: stored, outputs, sound } of offered) {
    const options = space.express(parseOptions(space.format, stored), 'decode');
    if (!options) continue;
    const inputs: Plan['inputs'] = () =>
      outputs.map((input) => ({
        role: 'decode',
        options,
        input,
        deliveries: [cutAt(input.length, []), uniform(input.length, input.length > 64 ? 1460 : 3)],
        essential: true,
      }));
    return { source: plannedSource(target, { name: 'interop', inputs }, 0), sound };
  }
  return undefined;
}
