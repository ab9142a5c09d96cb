import { isUtf8 } from 'node:buffer';
import type { StreamCase } from '../../core/case.ts';
import { characters, PLAIN_CHARACTERS } from '../../core/characters.ts';
import { edit } from '../../core/edit.ts';
import type { Pass } from '../shrink.ts';

const LONGEST = 256;

/** Bytes that are not UTF-8 give way to a character. The shrinker keeps a valid case valid from then on. */
function* wholeCharacters(test: StreamCase): Iterable<StreamCase> {
  const [bytes] = PLAIN_CHARACTERS;
  const runs = [...test.input.toString('latin1').matchAll(/[\x80-\xff]+/g)];
  const edits = runs.map(({ 0: run, index: from }) => ({ from, to: from + run.length, bytes }));
  const mended = edit(test, edits);
  yield mended;
  for (let at = mended.input.indexOf(bytes); at >= 0; at = mended.input.indexOf(bytes, at + 1))
    yield { ...mended, ends: [at + 1, mended.input.length] };
}

/**
 * Makes bytes plainer where nothing says how frames are laid out, so that any of them may be syntax. A byte that stands
 * beside its neighbour of a sample stays. Another goes back to what a sample has there, or becomes a letter.
 */
export function towardSamples(samples: readonly Buffer[], text: boolean): Pass<StreamCase> {
  return function* (test) {
    const { input } = test;
    if (input.length > LONGEST || test.role !== 'decode') return;
    if (text && !isUtf8(input)) yield* wholeCharacters(test);
    const inSample = (from: number): boolean =>
      from >= 0 &&
      from + 2 <= input.length &&
      samples.some((sample) => sample.includes(input.subarray(from, from + 2)));
    for (const { offset, bytes } of characters(input)) {
      if (inSample(offset - 1) || inSample(offset)) continue;
      const put = (other: Uint8Array): StreamCase =>
        edit(test, [{ from: offset, to: offset + bytes.length, bytes: other }]);
      for (const sample of offset ? samples.slice(0, 4) : []) {
        const next = sample.indexOf(input[offset - 1]) + 1;
        if (next && next < sample.length) yield put(sample.subarray(next, next + 1));
      }
      if (bytes[0] >= 0x20 || samples.length) yield put(Buffer.from('a'));
      if (bytes.length > 1) yield put(Buffer.alloc(bytes.length, 'a'));
      if (bytes.length > 2) yield put(PLAIN_CHARACTERS[0]);
      // In binary input, the bytes are a character only by chance.
      if (!text && bytes.length > 1) yield* Array.from(bytes, (_, at) => put(Buffer.from(bytes).fill('a', at, at + 1)));
      if (text || bytes.length > 1) continue;
      if (bytes[0] > 1 && bytes[0] < 0x20 && !samples.length) yield put(Uint8Array.of(1));
      if (bytes[0] > 0x7e) yield put(Uint8Array.of(0));
      if (bytes[0] > 0x80) yield put(Uint8Array.of(0x80));
    }
  };
}

/** Each pair of neighbours in a text, with all letters alike and all digits alike. */
function pairsIn(bytes: Buffer): Set<string> {
  const sorts = `\n${bytes.toString('latin1')}`.replace(/[a-z\x80-\xff]/gi, 'a').replace(/\d/g, '0');
  return new Set(Array.from(bytes, (_, index) => sorts.slice(index, index + 2)));
}

/**
 * Counts the pairs of neighbours that a text has and no sample does. A lenient decoder accepts much that its protocol
 * forbids, and a case with none of these is seldom such a one.
 */
export function strangenessTo(samples: readonly Buffer[]): (input: Buffer) => number {
  const usual = new Set(samples.flatMap((sample) => [...pairsIn(sample)]));
  return (input) => [...pairsIn(input)].filter((pair) => !usual.has(pair)).length;
}
