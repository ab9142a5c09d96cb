import { byteLimit } from '../core/byte-size.ts';
import { IS_COMPARING } from '../core/comparing.ts';
import { A_FUNCTION, A_LIST, A_NAME, A_STRING, ANYTHING, checkFields, type FieldRule, oneOf } from '../core/fields.ts';
import type { Side, Traits } from '../core/format.ts';
import { complete, OptionSpace, parseOptions, parseTraits, specsOf } from '../core/options.ts';
import { at, isRecord, Problem, unknown, wanted } from '../core/problem.ts';
import { readSamples } from '../samples/read.ts';
import type { Sample } from '../samples/sample.ts';
import type { Subject } from './contract.ts';
import { formatOf } from './format-of.ts';
import type { MessageSupply } from './messages.ts';
import { supplyOf } from './messages.ts';
import { Normalizer } from './normalize.ts';

/** A subject that has been checked, with its format and options worked out. */
export interface CheckedSubject {
  name: string;
  definition: Subject;
  space: OptionSpace;
  /** False for a subject that is judged against itself. */
  modelled: boolean;
  declared: Traits;
  samples: Buffer[];
  /** The samples, with all that is known of each. */
  examples: Sample[];
  roles: Side[];
  messages?: MessageSupply;
  normalizer?: Normalizer;
  /** In bytes. */
  maxBuffered?: number;
}

const AN_OBJECT: FieldRule = ['an object', isRecord];

const areNames = (value: unknown): boolean => Array.isArray(value) && value.every(A_NAME[1]);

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
  messages: [
    'a list, or a fast-check arbitrary',
    (value) => Array.isArray(value) || (isRecord(value) && [value.generate, value.shrink].every(A_FUNCTION[1])),
  ],
  normalize: A_FUNCTION,
  maxBuffered: ANYTHING,
  pieces: ["a field's name, or a list of them", (value) => areNames([value].flat())],
  ignore: ["a list of fields' names", areNames],
};

function checked(definition: Subject, folder: string): CheckedSubject {
  const examples = readSamples(definition.samples ?? [], folder);
  const samples = examples.map(({ input }) => input);
  if (definition.format === undefined && !definition.messages && !IS_COMPARING && !samples.some(({ length }) => length))
    throw new Problem('format: a subject without a format needs "samples": example streams, as strings or bytes');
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
  const { messages, normalize, pieces, ignore } = definition;
  if (messages && !((definition.encoder ?? definition.encode) && roles.includes('decode')))
    throw new Problem('messages: they are encoded and decoded again, so it needs both an "encoder" and a "decoder"');
  const declared = at('traits', () => parseTraits(format, definition.traits ?? {}));
  return {
    name: definition.name,
    definition,
    space,
    modelled,
    declared,
    samples,
    examples,
    roles,

    maxBuffered:
      definition.maxBuffered === undefined ? undefined : at('maxBuffered', () => byteLimit(definition.maxBuffered)),
    messages: messages && at('messages', () => supplyOf(messages)),
    normalizer:
      (normalize ?? pieces ?? ignore) === undefined
        ? undefined
        : new Normalizer({
            ignore,
            pieces: pieces === undefined ? undefined : [pieces].flat(),
            normalize: normalize && ((frames) => normalize.call(definition, frames as never[])),
          }),
  };
}

/** Checks a subject as a user wrote it. One with both forms of a role becomes two, since their dialects may differ. */
export function validateSubject(written: unknown, folder = '.'): CheckedSubject[] {
  if (!isRecord(written)) throw wanted('a subject, such as { name, format, decoder }', written);
  checkFields(written, RULES, ['name']);
  const subject = written as unknown as Subject;
  if (!(subject.decoder && subject.decode) && !(subject.encoder && subject.encode)) return [checked(subject, folder)];
  return [
    checked({ ...subject, decode: undefined, encode: undefined }, folder),
    checked({ ...subject, name: `${subject.name} (one-shot)`, decoder: undefined, encoder: undefined }, folder),
  ];
}
