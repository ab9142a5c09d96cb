import { toBuffer } from '../core/bytes.ts';
import { A_FUNCTION, A_LIST, A_NAME, A_STRING, checkFields, type FieldRule, oneOf } from '../core/fields.ts';
import type { Expected, Format } from '../core/format.ts';
import { at, isRecord, messageOf, Problem, unknown, wanted } from '../core/problem.ts';
import { ERROR_CLASSES } from '../core/transcript.ts';

const OF_OBJECTS: FieldRule = [
  'an object of objects',
  (value) => isRecord(value) && Object.values(value).every(isRecord),
];

const RULES: Record<keyof Format, FieldRule> = {
  name: A_NAME,
  summary: A_STRING,
  options: OF_OBJECTS,
  traits: OF_OBJECTS,
  model: A_FUNCTION,
  generate: A_FUNCTION,
  fixedInputs: A_FUNCTION,
  sensible: A_FUNCTION,
  probes: A_FUNCTION,
  probeOptions: A_LIST,
  layout: A_FUNCTION,
  wire: A_FUNCTION,
  closing: A_FUNCTION,
  endless: A_FUNCTION,
  corrupt: A_FUNCTION,
  output: oneOf('frames', 'stream'),
  heavy: ['true or false', (value) => typeof value === 'boolean'],
  repair: A_FUNCTION,
  alphabet: A_FUNCTION,
  encoding: ['{ model, generate }', (value) => isRecord(value) && [value.model, value.generate].every(A_FUNCTION[1])],
};

function checkResult(result: unknown): Expected[] {
  if (!Array.isArray(result)) throw wanted('a list of events', result);
  for (const event of result) {
    if (!isRecord(event)) throw wanted('{ frame }, { error } or { unspecified: true }', event);
    if ('frame' in event) {
      if (event.frame === undefined) throw wanted('bytes, a string or a value as a frame', event.frame);
    } else if ('error' in event) {
      const classes: string[] = [...ERROR_CLASSES, 'any'];
      if (!classes.includes(event.error as string)) throw unknown('error class', event.error, classes);
    } else if (!event.unspecified) {
      throw wanted('{ frame }, { error } or { unspecified: true }', event);
    }
  }
  return result;
}

/** Checks a user's format, and wraps it so that a mistake in it is never taken for a fault of the subject. */
export function checkFormat(written: Record<string, unknown>): Format {
  checkFields(written, RULES, ['name', 'model', 'generate']);
  const format = written as unknown as Format;
  for (const [name, spec] of Object.entries(format.traits ?? {})) {
    if (!Array.isArray(spec.values) || !spec.values.length)
      throw new Problem(`traits: ${name}: "values" must list at least one`);
  }
  const blame = <T>(what: () => string, work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw new Problem(`format "${format.name}": ${what()}: ${messageOf(error)}`);
    }
  };
  const { encoding } = format;
  return {
    ...format,
    model: (input, options, traits) =>
      blame(
        () => `model, on input "${input.subarray(0, 64).toString('hex')}"`,
        () => checkResult(format.model(input, options, traits)),
      ),
    generate: (options, traits) =>
      blame(
        () => 'generate',
        () => {
          const generators: unknown = format.generate(options, traits);
          if (!isRecord(generators)) throw wanted('{ valid, boundary?, malformed? }', generators);
          const arbitrary: FieldRule = [
            'a fast-check arbitrary',
            (value) => isRecord(value) && typeof value.generate === 'function',
          ];
          if (arbitrary[1](generators))
            throw new Problem('expected { valid: <the arbitrary> }, got the arbitrary alone');
          at('its result', () =>
            checkFields(generators, { valid: arbitrary, boundary: arbitrary, malformed: arbitrary }, ['valid']),
          );
          return generators as unknown as ReturnType<Format['generate']>;
        },
      ),
    probes:
      format.probes &&
      ((options) =>
        blame(
          () => 'probes',
          () => format.probes?.(options).map(toBuffer) ?? [],
        )),
    encoding: encoding && {
      ...encoding,
      model: (messages, options, traits) =>
        blame(
          () => 'encoding.model',
          () => checkResult(encoding.model(messages, options, traits)),
        ),
    },
  };
}
