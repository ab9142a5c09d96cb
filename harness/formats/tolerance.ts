// What the text encodings share: their decoders agree on valid input and on little else.

import type { Expected, Observer, TraitSpec } from '../core/format.ts';
import { joinedOutput } from '../core/joined.ts';

/** Stands for an error among the outcomes of a probe. */
export const FAILS = null;

/** All that a decoder makes of `input`, or `FAILS`. Both are spelled in Latin-1. */
export async function outcomeOf<O>(run: Observer<O>, input: string): Promise<string | null> {
  const { output, failure } = joinedOutput((await run(Buffer.from(input, 'latin1'))) ?? { events: [] });
  return failure ? FAILS : output.toString('latin1');
}

/** A trait whose value is the one under which `inputs` have the listed outcomes, or `unchecked` if there is none. */
export function tolerance<O>(
  summary: string,
  inputs: readonly string[],
  outcomes: Record<string, readonly (string | null)[]>,
): TraitSpec<O> {
  return {
    summary,
    values: [...Object.keys(outcomes), 'unchecked'],
    role: 'decode',
    async observe(run) {
      const seen: (string | null)[] = [];
      for (const input of inputs) seen.push(await outcomeOf(run, input));
      const fits = (value: string): boolean => outcomes[value].every((outcome, index) => outcome === seen[index]);
      return Object.keys(outcomes).find(fits) ?? 'unchecked';
    },
  };
}

/** Any beginning of `bytes`, and then anything. */
export function thenAnything(bytes: number[]): Expected[] {
  return [{ frame: Buffer.from(bytes), optional: true }, { unspecified: true }];
}

/** The class is open: a decoder that gathers a whole group first sees an end where another sees a bad character. */
export function thenError(bytes: number[], why: string): Expected[] {
  return [{ frame: Buffer.from(bytes) }, { error: 'any', why }];
}
