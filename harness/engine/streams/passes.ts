import { join, NO_BYTES, repeat } from '../../core/bytes.ts';
import { hasFixedInput, type StreamCase, whole } from '../../core/case.ts';
import { characters, PLAIN_CHARACTERS, PLAIN_ORDER } from '../../core/characters.ts';
import { type Edit, edit, ranges, withoutEmpty } from '../../core/edit.ts';
import type { Format, OptionSpec, Options, Span, Traits } from '../../core/format.ts';
import { type OptionSpace, resolveOptions, sameOption, sensible } from '../../core/options.ts';
import type { Pass } from '../shrink.ts';
import { plainerContent } from './content-pass.ts';
import { lowerCounts } from './counts.ts';
import { pairedEdits } from './paired-pass.ts';

const REPAIRED_UP_TO = 4096;
const SMALL_LIMIT = 16;

/** Where the frames of a case lie, if its format can tell. An encoder's frames are its messages. */
export function spansOf(space: OptionSpace, traits: Traits, test: StreamCase): Span[] | undefined {
  if (test.role === 'decode')
    return space.format.layout?.(test.input, resolveOptions(space.format, test.options), traits);
  return test.ends.map((end, index) => {
    const start = index ? test.ends[index - 1] : 0;
    return { start, bodyStart: start, bodyEnd: end, end };
  });
}

function* plainDelivery(test: StreamCase): Iterable<StreamCase> {
  if (test.repeat) return;
  if (test.interleaved) yield { ...test, interleaved: undefined };
  if (test.consumer) yield { ...test, consumer: undefined };
  if (test.consumer?.at) yield { ...test, consumer: { ...test.consumer, at: 0 } };
  if (test.ending === 'abort') yield { ...test, ending: 'close' };
  if (test.buffers === 'reused') yield { ...test, buffers: undefined };
  if (test.flush) yield { ...test, flush: undefined };
  if (test.flush) yield { ...test, flush: 1 };
  if (test.view) yield { ...test, view: undefined };
  for (const [index, chunk] of test.interleaved?.slice(0, 16).entries() ?? []) {
    if (test.interleaved && test.interleaved.length > 1)
      yield { ...test, interleaved: test.interleaved.toSpliced(index, 1) };
    for (const [from, to] of ranges(chunk.length)) {
      yield { ...test, interleaved: test.interleaved?.with(index, join(chunk.subarray(0, from), chunk.subarray(to))) };
    }
  }
}

function* fewerCuts(test: StreamCase): Iterable<StreamCase> {
  const { ends, input } = test;
  if (test.role === 'encode') {
    for (const [from, to] of ranges(ends.length)) {
      const shorter = edit(test, [{ from: from ? ends[from - 1] : 0, to: ends[to - 1] }]);
      yield { ...shorter, ends: shorter.ends.toSpliced(from, to - from) };
    }
    return;
  }
  yield { ...test, ends: whole(input) };
  yield { ...test, ends: withoutEmpty(ends) };
  for (const [from, to] of ranges(ends.length - 1)) yield { ...test, ends: ends.toSpliced(from, to - from) };
}

function* mergedMessages(test: StreamCase): Iterable<StreamCase> {
  for (const [from, to] of ranges(test.ends.length - 1)) yield { ...test, ends: test.ends.toSpliced(from, to - from) };
}

function* earlierCuts(test: StreamCase): Iterable<StreamCase> {
  const { ends } = test;
  if (test.role === 'encode' || ends.length > 16) return;
  for (let index = 0; index < ends.length - 1; index++) {
    const floor = index ? ends[index - 1] : 0;
    const gap = ends[index] - floor;
    const offsets = gap <= 16 ? Array.from({ length: gap }, (_, offset) => offset) : [1, 2, 3, 4, gap >> 1, gap - 1];
    for (const offset of offsets) if (offset > 0) yield { ...test, ends: ends.with(index, floor + offset) };
  }
}

/** Where an edit moved the bytes, the cut that matters may have moved too. */
function recut(pass: Pass<StreamCase>): Pass<StreamCase> {
  return function* (test) {
    const needsCut = test.role === 'decode' && test.ends.length > 1;
    for (const candidate of pass(test)) {
      yield candidate;
      const { length } = candidate.input;
      if (!needsCut || length > 12) continue;
      for (let cut = 1; cut < length; cut++) yield { ...candidate, ends: [cut, length] };
      if (test.ends.length > 2) yield { ...candidate, ends: Array.from({ length }, (_, index) => index + 1) };
    }
  };
}

/** An edit spoils a checksum or a length, so each is also tried with those put right. */
function withRepairs(format: Format, pass: Pass<StreamCase>): Pass<StreamCase> {
  if (!format.repair) return pass;
  return function* (test) {
    for (const candidate of pass(test)) {
      yield candidate;
      if (test.role !== 'decode' || test.input.length > REPAIRED_UP_TO) continue;
      const bytes = format.repair?.(candidate.input, resolveOptions(format, candidate.options)) ?? candidate.input;
      const simpler =
        bytes.length < test.input.length ||
        (bytes.length === test.input.length && plainness(bytes) > plainness(test.input));
      if (simpler && !bytes.equals(candidate.input))
        yield edit(candidate, [{ from: 0, to: candidate.input.length, bytes }]);
    }
  };
}

const plainness = (bytes: Buffer): number => bytes.filter((byte) => byte === 0x61 || byte === 0).length;

function* fewerBytes(test: StreamCase): Iterable<StreamCase> {
  for (const [from, to] of ranges(test.input.length)) yield edit(test, [{ from, to }]);
}

function simplerValues(spec: OptionSpec, value: unknown): unknown[] {
  if (spec.simpler && value !== undefined) return spec.simpler(value);
  const values = spec.values ?? [];
  const position = values.findIndex((other) => sameOption(other ?? spec.default, value));
  return position < 0 ? values.slice(0, 1) : values.slice(0, position);
}

/** The ways in which a case of one subject can be made simpler, in the order in which they are tried. */
export function passesFor(space: OptionSpace, traits: Traits, unframed: Pass<StreamCase>): Pass<StreamCase>[] {
  const { format } = space;
  const spans = (test: StreamCase): Span[] => spansOf(space, traits, test) ?? [];
  const bodyOf = (test: StreamCase, span: Span): Buffer => test.input.subarray(span.bodyStart, span.bodyEnd);

  /** The edits that give a frame the header that suits `body` under `options`, and with `anew` the trailer too. */
  const reframe = (
    test: StreamCase,
    span: Span,
    body: Buffer,
    options: Options,
    anew = false,
  ): [header: Edit[], trailer: Edit[]] => {
    const missing = span.unfinished ? (span.announced ?? -1) - (span.bodyEnd - span.bodyStart) : 0;
    if (test.role === 'encode' || missing < 0 || missing > 2 ** 17) return [[], []];
    const message = missing ? join(body, repeat('a', missing)) : body;
    const resolved = resolveOptions(format, options);
    const wire = format.wire?.(message, resolved);
    const shape = wire && format.layout?.(wire, resolved, traits)[0];
    if (!wire || !shape) return [[], []];
    const trailer =
      anew && !span.unfinished ? [{ from: span.bodyEnd, to: span.end, bytes: wire.subarray(shape.bodyEnd) }] : [];
    return [[{ from: span.start, to: span.bodyStart, bytes: wire.subarray(0, shape.bodyStart) }], trailer];
  };

  /** Replaces part of a frame's body, and keeps the frame whole. */
  const rewrite = (
    test: StreamCase,
    span: Span,
    { from, to, bytes = NO_BYTES }: Edit,
    options = test.options,
    anew = false,
  ): Edit[] => {
    const old = bodyOf(test, span);
    const [header, trailer] = reframe(test, span, join(old.subarray(0, from), bytes, old.subarray(to)), options, anew);
    return [...header, { from: span.bodyStart + from, to: span.bodyStart + to, bytes }, ...trailer];
  };

  function* fewerFrames(test: StreamCase): Iterable<StreamCase> {
    const all = test.role === 'decode' ? spans(test) : [];
    for (const [from, to] of ranges(all.length)) yield edit(test, [{ from: all[from].start, to: all[to - 1].end }]);
  }

  function* shorterBodies(test: StreamCase): Iterable<StreamCase> {
    const all = spans(test);
    const size = (span: Span): number => span.bodyEnd - span.bodyStart;
    if (all.length > 1 && all.length <= 4096) {
      for (const keep of [0, 1]) {
        yield edit(
          test,
          all.flatMap((span) => (size(span) > keep ? rewrite(test, span, { from: keep, to: size(span) }) : [])),
        );
      }
    }
    for (const span of all.toSorted((a, b) => size(b) - size(a)).slice(0, 8)) {
      for (const [from, to] of ranges(size(span))) yield edit(test, rewrite(test, span, { from, to }));
    }
  }

  /** Joins neighbours, for a fault that needs so many bytes however they are framed. */
  function* mergedFrames(test: StreamCase): Iterable<StreamCase> {
    const all = test.role === 'decode' ? spans(test).filter((span) => !span.unfinished) : [];
    for (const [from, to] of ranges(all.length)) {
      if (to - from < 2) continue;
      const [{ start }, { end }] = [all[from], all[to - 1]];
      const overhead = all[from].end - start - bodyOf(test, all[from]).length;
      const bytes = format.wire?.(repeat('a', end - start - overhead), resolveOptions(format, test.options));
      if (bytes) yield edit(test, [{ from: start, to: end, bytes }]);
    }
  }

  function* plainBodies(test: StreamCase): Iterable<StreamCase> {
    const all = spans(test);
    for (const [from, to] of ranges(test.input.length)) {
      const input = Buffer.from(test.input);
      for (const span of all) {
        if (span.bodyEnd > from && span.bodyStart < to)
          input.fill('a', Math.max(from, span.bodyStart), Math.min(to, span.bodyEnd));
      }
      if (!input.equals(test.input)) yield { ...test, input };
    }
  }

  function* plainBytes(test: StreamCase): Iterable<StreamCase> {
    const withByte = (offset: number, byte: number): StreamCase =>
      edit(test, [{ from: offset, to: offset + 1, bytes: Uint8Array.of(byte) }]);
    const all = spansOf(space, traits, test);
    if (!all) yield* unframed(test);
    // An odd byte that is left in a late frame would pass for the trigger of another fault.
    const isOdd = (span: Span): boolean => bodyOf(test, span).some((byte) => byte !== 0x61);
    for (const span of all ? [...all.slice(0, 16), ...all.slice(16).filter(isOdd).slice(0, 8)] : []) {
      for (let offset = span.start; offset < span.bodyStart; offset++) {
        const byte = test.input[offset];
        for (const lower of [0, 1, 2, byte & 0x80, byte & 0x81, byte >> 1, byte - 1])
          if (lower < byte && lower >= 0) yield withByte(offset, lower);
      }
      if (span.end - span.bodyEnd > 1) yield edit(test, rewrite(test, span, { from: 0, to: 0 }, test.options, true));
      // A terminator of several bytes may fail only because it is a character like any other.
      if (test.input[span.bodyEnd] > 0x7f && span.end > span.bodyEnd + 1) {
        yield edit(test, [{ from: span.bodyEnd, to: span.end, bytes: PLAIN_CHARACTERS[0] }]);
      }
      let odd = 0;
      for (const { offset, bytes } of characters(bodyOf(test, span))) {
        if (++odd > 8) break;
        const plainer =
          bytes.length === 1
            ? PLAIN_ORDER.slice(0, PLAIN_ORDER.indexOf(bytes[0])).map((byte) => Buffer.of(byte))
            : [
                Buffer.from('a'),
                repeat('a', bytes.length),
                Buffer.of(0x80),
                ...PLAIN_CHARACTERS.slice(0, bytes.length - 1),
              ];
        for (const other of plainer)
          yield edit(test, rewrite(test, span, { from: offset, to: offset + bytes.length, bytes: other }));
      }
    }
  }

  function* plainOptions(test: StreamCase): Iterable<StreamCase> {
    const before = resolveOptions(format, test.options);
    const all = spans(test);
    const overhead = (options: Options): number =>
      format.wire?.(repeat('a', 8), resolveOptions(format, options))?.length ?? 0;
    for (const [name, spec] of space.varied(test.role)) {
      for (const value of simplerValues(spec, before[name])) {
        const options = { ...test.options, [name]: value };
        const after = resolveOptions(format, options)[name];
        if (sameOption(after, before[name]) && test.options[name] === undefined) continue;
        // A limit that counts the header has to move with the header's size.
        const shift = overhead(options) - overhead(test.options);
        const moved = shift !== 0 && typeof before.maxLength === 'number' && space.varies.includes('maxLength');
        const variants = moved
          ? [options, { ...options, maxLength: Math.max(1, (before.maxLength as number) + shift) }]
          : [options];
        // Frames keep their distance from a size that shrinks.
        const gap = typeof after === 'number' && typeof before[name] === 'number' ? before[name] - after : 0;
        for (const variant of variants.filter((each) => sensible(format, each))) {
          yield { ...test, options: variant };
          for (const trim of all.length > 512 || format.output === 'stream' ? [] : gap > 0 ? [0, gap] : [0]) {
            for (const anew of [true, false]) {
              const edits = all.flatMap((span) => {
                const size = span.bodyEnd - span.bodyStart;
                return rewrite(test, span, { from: size >= trim ? size - trim : size, to: size }, variant, anew);
              });
              yield { ...edit(test, edits), options: variant };
            }
          }
        }
      }
    }
  }

  /** A fault at a large limit stays only if the limit loses as much as the input. */
  function* lowerLimit(test: StreamCase): Iterable<StreamCase> {
    const { maxLength } = test.options;
    if (typeof maxLength !== 'number' || maxLength <= SMALL_LIMIT || !space.varies.includes('maxLength')) return;
    for (const [from, to] of ranges(test.input.length)) {
      const options = { ...test.options, maxLength: maxLength - (to - from) };
      if (options.maxLength > 0 && sensible(format, options)) yield { ...edit(test, [{ from, to }]), options };
    }
  }

  const guessedCounts: Pass<StreamCase> = (test) => (test.role === 'decode' && !format.layout ? lowerCounts(test) : []);

  const framed = [
    ...[fewerFrames, plainOptions, lowerLimit, shorterBodies, fewerBytes, mergedFrames, guessedCounts].map(recut),
    plainBodies,
    plainBytes,
    pairedEdits(format),
  ];
  const ifEncoding =
    (pass: Pass<StreamCase>): Pass<StreamCase> =>
    (test) =>
      test.role === 'encode' ? pass(test) : [];
  const streamed = [
    ...[fewerFrames, plainerContent(format, traits), plainOptions, fewerBytes].map(recut),
    format.heavy ? ifEncoding(plainBodies) : plainBodies,
    ...[mergedMessages, plainBytes].map(ifEncoding),
    (test: StreamCase) => (format.wire ? [] : unframed(test)),
  ];
  const content = (format.output === 'stream' ? streamed : framed).map((pass) => withRepairs(format, pass));
  const unlessFixed =
    (pass: Pass<StreamCase>): Pass<StreamCase> =>
    (test) =>
      hasFixedInput(test) || test.repeat ? [] : pass(test);
  const cuts: Pass<StreamCase> = (test) =>
    test.repeat || (hasFixedInput(test) && test.role === 'encode') ? [] : fewerCuts(test);
  return [plainDelivery, cuts, ...content.map(unlessFixed), earlierCuts];
}
