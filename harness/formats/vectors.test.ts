import { describe, expect, test } from 'vitest';
import { prepare } from '../core/expectation.ts';
import { modelOf } from '../core/model.ts';
import { termsOf } from '../sources/checks/vectors.ts';
import { builtInVectors } from '../store/vector-file.ts';
import { formats } from './registry.ts';

/** A result as a decoder of that dialect is held to it. An encoder's frames are one stream. */
function spelled(events, { role }, traits) {
  const joined = role === 'encode';
  const { steps, open } = prepare(events, { joined, stops: joined || traits.afterError !== 'resume' });
  const words = steps.map(
    ({ bytes, error, optional }) => `${bytes?.toString('hex') ?? `!${error}`}${optional ? '?' : ''}`,
  );
  return { result: joined ? words.join('') : words, open };
}

describe.each([...formats])('the model of %s', (name, format) => {
  test.each(builtInVectors(name))('agrees with $id', (vector) => {
    const { options, traits } = termsOf(format, vector);
    const modelled = modelOf(format, { ...vector, options }, traits);
    expect(spelled(modelled, vector, traits)).toEqual(spelled(vector.expect, vector, traits));
  });
});
