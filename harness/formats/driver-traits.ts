import type { Format, TraitSpec } from '../core/format.ts';

const afterError: TraitSpec = {
  summary: 'what a decoder does after an error',
  values: ['stop', 'resume'],
  role: 'decode',
};

const inputBuffer: TraitSpec = {
  summary: 'whether the caller may overwrite a chunk once it has been taken, or add to its ByteBuf and give that again',
  values: ['kept', 'reusable', 'extendable'],
  unprobed: ['reusable', 'extendable'],
};

const afterHandlerError: TraitSpec = {
  summary: 'what a decoder does after the handler of a frame has thrown',
  values: ['stop', 'resume'],
  unprobed: ['resume'],
  role: 'decode',
};

/** Adds the traits that every format has, because the executors and the oracles act on them. */
export function withDriverTraits(format: Format): Format {
  return { ...format, traits: { ...format.traits, afterError, afterHandlerError, inputBuffer } };
}
