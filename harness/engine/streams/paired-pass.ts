import type { StreamCase } from '../../core/case.ts';
import { characters } from '../../core/characters.ts';
import { edit } from '../../core/edit.ts';
import type { Format } from '../../core/format.ts';
import { resolveOptions } from '../../core/options.ts';
import type { Pass } from '../shrink.ts';

/**
 * In a nested syntax, an opening and its closing can only change together. So all that is bracketed like a token of the
 * alphabet gives way to that token, and a character goes from everywhere at once.
 */
export function pairedEdits(format: Format): Pass<StreamCase> {
  return function* (test) {
    const { input } = test;
    if (test.role !== 'decode' || input.length > 96) return;
    const tokens = format.alphabet?.(resolveOptions(format, test.options)).filter((token) => token.length > 1) ?? [];
    if (tokens.length < 2) return;
    for (const bytes of tokens) {
      for (let from = input.indexOf(bytes[0]); from >= 0; from = input.indexOf(bytes[0], from + 1)) {
        for (let to = input.length; to > from + bytes.length; to--) {
          if (input[to - 1] === bytes[bytes.length - 1]) yield edit(test, [{ from, to, bytes }]);
        }
      }
    }
    const all = [...characters(input)];
    for (const { offset, bytes } of all) {
      const same = all.filter((other) => other.bytes.equals(bytes));
      if (same.length < 2 || same[0].offset !== offset) continue;
      const places = same.map((other) => ({ from: other.offset, to: other.offset + bytes.length }));
      yield edit(test, places);
      if (bytes.length > 1 || /[A-Zb-z_]/.test(bytes.toString())) {
        yield edit(
          test,
          places.map((place) => ({ ...place, bytes: Buffer.from('a') })),
        );
      }
    }
  };
}
