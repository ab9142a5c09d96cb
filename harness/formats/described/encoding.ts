// An encoder takes what the decoder emits. It may choose the other fields, so its output is read back.
import fc from 'fast-check';
import type { Encoding, Expected, Options } from '../../core/format.ts';
import { UNSPECIFIED } from '../framing/dialect.ts';
import { escaped } from './escapes.ts';
import { emitted } from './model.ts';
import { type Reading, readExactly } from './read-frame.ts';
import { framesIn } from './read-stream.ts';
import type { Shape, Values } from './shape.ts';
import { changed, validValues, withBody } from './values.ts';
import { edgeValues } from './variations.ts';
import { writeFrame, writeValid } from './write-frame.ts';

const LONGEST_MESSAGE = 70_000;

export function describedEncoding(shape: Shape, plainest: Values): Encoding<Options> {
  const { emit, fields, quantities } = shape;
  const single = Array.isArray(emit) ? undefined : emit;

  /** The plainest frame that has the same emitted fields. */
  function chosen(values: Values): Values {
    if (!emit) return values;
    const names = (Array.isArray(emit) ? emit : [emit.name]).flatMap((name) => {
      const field = fields.find((each) => each.name === name);
      return field?.kind === 'integer' ? field.quantities.map((part) => part.name) : name;
    });
    return new Map(
      [...plainest].map(([name, value]) => [name, names.includes(name) ? (values.get(name) ?? value) : value]),
    );
  }

  /** The bytes of a case are the emitted field. If several are emitted, they are a whole frame, or else its body. */
  function valuesOf(bytes: Buffer): Values {
    if (single?.kind === 'bytes') return changed(plainest, single.name, bytes);
    const whole = readExactly(shape, bytes);
    return whole ? chosen(whole.values) : withBody(shape, plainest, bytes);
  }

  function expected(bytes: Buffer): Expected {
    const values = valuesOf(bytes);
    const frame = writeValid(shape, values);
    if (frame) return { frame: escaped(shape.escape, frame) };
    // To keep to a stated limit may be the caller's job. A length that wraps is never right.
    const limited = quantities.some(({ sizeOf, max, values: listed }) => sizeOf && (max ?? listed) !== undefined);
    const size = bytes.length - ((plainest.get(shape.body?.name ?? '') as Buffer | undefined) ?? bytes).length;
    const wraps = single && !limited && shape.body?.max === undefined && size > 0 && !writeFrame(shape, values);
    return wraps ? { error: 'any', why: 'the message is too long for its length field' } : UNSPECIFIED;
  }

  function message(bytes: Buffer): unknown {
    const frame = writeValid(shape, valuesOf(bytes)) ?? (writeValid(shape, plainest) as Buffer);
    const value = emitted(shape, readExactly(shape, frame) as Reading);
    if (Buffer.isBuffer(value)) return value;
    // A field has one type, whatever its value.
    for (const field of fields) {
      const wide = field.kind === 'integer' && field.coding.kind === 'binary' && (field.size ?? 0) > 6;
      if (wide && Object.hasOwn(value, field.name)) value[field.name] = BigInt(value[field.name] as number);
    }
    return value;
  }

  const bytesOf = (values: Values): Buffer =>
    single?.kind === 'bytes' ? (values.get(single.name) as Buffer) : (writeValid(shape, values) ?? Buffer.alloc(0));

  return {
    message: single?.kind === 'bytes' ? undefined : message,
    model: (messages) => messages.map(expected),
    readBack(output) {
      const frames: Buffer[] = [];
      for (const { span, reading, oddity } of framesIn(shape, output)) {
        if (oddity === 'empty') continue;
        if (oddity === 'doubtful') return 'a frame is wrongly escaped';
        if (span.unfinished) return 'it ends inside a frame';
        if (reading.overflows) return 'a number is too large';
        if (reading.breaches.length) return reading.breaches[0].why;
        frames.push(escaped(shape.escape, writeFrame(shape, chosen(reading.values)) ?? Buffer.alloc(0)));
      }
      return Buffer.concat(frames);
    },
    generate() {
      const edges = fc
        .constantFrom(...edgeValues(shape, plainest, LONGEST_MESSAGE), () => plainest)
        .map((make) => make());
      const values = fc.oneof(
        { arbitrary: validValues(shape, plainest, false), weight: 4 },
        { arbitrary: edges, weight: 1 },
      );
      return fc.array(values.map(bytesOf), { maxLength: 4 });
    },
  };
}
