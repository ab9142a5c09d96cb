import { join } from '../../core/bytes.ts';
import type { StreamCase } from '../../core/case.ts';
import { characters, PLAIN_ORDER } from '../../core/characters.ts';
import { edit, ranges } from '../../core/edit.ts';
import { prepare } from '../../core/expectation.ts';
import type { Format, Traits } from '../../core/format.ts';
import { joinedExpectation } from '../../core/joined.ts';
import { resolveOptions } from '../../core/options.ts';
import type { Pass } from '../shrink.ts';

/**
 * For a format whose output is one stream, no byte of the input can change alone. So the content is taken out with the
 * model, made smaller or plainer, and put on the wire again.
 */
export function plainerContent(format: Format, traits: Traits): Pass<StreamCase> {
  return function* (test) {
    if (test.role !== 'decode' || !format.wire) return;
    const options = resolveOptions(format, test.options);
    const content = joinedExpectation(
      prepare(format.model(test.input, options, traits), { joined: true, stops: true }),
    ).most;
    function* carrying(other: Buffer): Iterable<StreamCase> {
      const wired = format.wire?.(other, options);
      const bytes = wired && join(wired, format.closing?.(options) ?? '');
      if (!bytes || (other.equals(content) && bytes.length >= test.input.length)) return;
      const changed = edit(test, [{ from: 0, to: test.input.length, bytes }]);
      yield changed;
      // A cut near the end is in a trailer, and has to keep its distance from the end.
      const ends = test.ends.map((end) => Math.max(0, end + bytes.length - test.input.length));
      if (ends.length > 1) yield { ...changed, ends };
    }
    for (const [from, to] of ranges(content.length))
      yield* carrying(join(content.subarray(0, from), content.subarray(to)));
    yield* carrying(content);
    for (const [from, to] of ranges(content.length)) yield* carrying(Buffer.from(content).fill('a', from, to));
    for (const { offset, bytes } of content.length <= 16 ? characters(content) : []) {
      for (const byte of bytes.length === 1 ? PLAIN_ORDER.slice(0, Math.min(7, PLAIN_ORDER.indexOf(bytes[0]))) : []) {
        yield* carrying(Buffer.from(content).fill(byte, offset, offset + 1));
      }
    }
  };
}
