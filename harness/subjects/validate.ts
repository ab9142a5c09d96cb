import { toBuffer } from '../core/bytes.ts';
import type { Side, StreamCase } from '../core/case.ts';
import type { Expected, Format, Traits } from '../core/format.ts';
import { complete, OptionSpace, parseOptions, parseTraits, specsOf } from '../core/options.ts';
import { at, isRecord, Problem, unknown, wanted } from '../core/problem.ts';
import { withDriverTraits } from '../formats/driver-traits.ts';
import { formats } from '../formats/registry.ts';
import { sampled } from '../formats/sampled.ts';
import type { Subject } from './contract.ts';
import { checkFormat } from './custom-format.ts';
import type { StreamExecutor } from './executor.ts';
import { A_FUNCTION, A_LIST, A_NAME, A_STRING, ANYTHING, checkFields, type FieldRule, oneOf } from './fields.ts';
import { LocalExecutor } from './local/executor.ts';

/** A subject that has been checked, with its format and options worked out. */
export interface LoadedSubject {
  name: string;
  definition: Subject;
  space: OptionSpace;
  /** False for a subject that is judged against itself. */
  modelled: boolean;
  declared: Traits;
  samples: Buffer[];
  roles: Side[];
  /** Makes what runs one side of it. */
  executor(side: Side): StreamExecutor;
  /** For a subject behind a socket. */
  server?: {
    transport: 'tcp' | 'udp';
    /** What a reader of its result should know. */
    note: string;
    /** Its frames come back as one stream. */
    joined: boolean;
    /** The right result, as far as a client can see it. */
    visible(test: StreamCase, events: readonly Expected[]): readonly Expected[];
  };
}

export const MAX_SAMPLE_BYTES = 2 ** 20;

const AN_OBJECT: FieldRule = ['an object', isRecord];

const RULES: Record<keyof Subject, FieldRule> = {
  name: A_NAME,
  version: A_STRING,
  description: A_STRING,
  format: ANYTHING,
  options: AN_OBJECT,
  varies: ['a list of option names', Array.isArray],
  traits: AN_OBJECT,
  chunks: oneOf('Buffer', 'ByteBuf'),
  allocator: oneOf('unpooled', 'pooled'),
  samples: A_LIST,
  output: oneOf('frames', 'stream'),
  decoder: A_FUNCTION,
  encoder: A_FUNCTION,
  decode: A_FUNCTION,
  encode: A_FUNCTION,
  classify: A_FUNCTION,
};

function formatOf({ format: written, output }: Subject, samples: readonly Buffer[]): Format {
  if (written === undefined) {
    if (!samples.some((sample) => sample.length))
      throw new Problem('a subject without a format needs "samples": example streams, as strings or bytes');
    return withDriverTraits(sampled(samples, output));
  }
  if (output !== undefined) throw new Problem('a format says what the output is, so leave out "output"');
  if (isRecord(written)) return withDriverTraits(checkFormat(written));
  if (typeof written !== 'string') throw wanted("a format's name or a defineFormat(…) value", written);
  const format = formats.get(written);
  if (!format) throw unknown('format', written, [...formats.keys(), 'buffer']);
  return format;
}

function sampleOf(written: unknown): Buffer {
  if (typeof written !== 'string' && !(written instanceof Uint8Array)) throw wanted('a string or bytes', written);
  const bytes = Buffer.from(toBuffer(written));
  if (bytes.length > MAX_SAMPLE_BYTES)
    throw new Problem(`${bytes.length} bytes is past the limit of 1 MiB for a sample`);
  return bytes;
}

function loadedSubject(definition: Subject): LoadedSubject {
  const samples = (definition.samples ?? []).map((sample, index) => at(`samples[${index}]`, () => sampleOf(sample)));
  const format = at('format', () => formatOf(definition, samples));
  const modelled = definition.format !== undefined;
  const names = specsOf(format).map(([name]) => name);
  const varies = definition.varies ?? [];
  for (const name of varies)
    if (!names.includes(name)) throw new Problem(`varies: ${unknown(`${format.name} option`, name, names).message}`);
  const space = new OptionSpace(
    format,
    modelled ? at('options', () => parseOptions(format, definition.options ?? {})) : {},
    varies,
  );
  at('options', () => complete(format, space.base));

  const roles: Side[] = [];
  if (definition.decoder || definition.decode) roles.push('decode');
  if ((definition.encoder || definition.encode) && format.encoding) roles.push('encode');
  if (!roles.length) {
    throw new Problem(
      definition.encoder || definition.encode
        ? 'an encoder can be judged only under a format that has an "encoding"'
        : 'it needs at least one of "decoder", "encoder", "decode" and "encode"',
    );
  }
  const declared = at('traits', () => parseTraits(format, definition.traits ?? {}));
  const executor = (side: Side): StreamExecutor => new LocalExecutor(loaded, side);
  const loaded: LoadedSubject = {
    name: definition.name,
    definition,
    space,
    modelled,
    declared,
    samples,
    roles,
    executor,
  };
  return loaded;
}

/** Checks a subject as a user wrote it. One with both forms of a role becomes two, since their dialects may differ. */
export function validateSubject(written: unknown): LoadedSubject[] {
  if (!isRecord(written)) throw wanted('a subject, such as { name, format, decoder }', written);
  checkFields(written, RULES, ['name']);
  const subject = written as unknown as Subject;
  if (!(subject.decoder && subject.decode) && !(subject.encoder && subject.encode)) return [loadedSubject(subject)];
  return [
    loadedSubject({ ...subject, decode: undefined, encode: undefined }),
    loadedSubject({ ...subject, name: `${subject.name} (one-shot)`, decoder: undefined, encoder: undefined }),
  ];
}
