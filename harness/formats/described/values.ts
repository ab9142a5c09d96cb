// Values for the fields of a frame: the plainest, those at each limit, and random ones.
import fc from 'fast-check';
import { Problem } from '../../core/problem.ts';
import { LARGEST_LIMIT, letters, messages } from '../framing/streams.ts';
import { readFrame } from './read-frame.ts';
import type { BytesField, Quantity, Shape, Values } from './shape.ts';
import { writeFrame, writePieces, writeValid } from './write-frame.ts';

export const changed = (values: Values, name: string, value: bigint | Buffer): Values =>
  new Map(values).set(name, value);

export const bytesFields = ({ fields }: Shape): BytesField[] => fields.filter((field) => field.kind === 'bytes');

/** The numbers that a sender chooses. */
export const freeQuantities = ({ quantities }: Shape): Quantity[] => quantities.filter(({ sizeOf }) => !sizeOf);

export function allows({ values, least, most, min = least, max = most }: Quantity, value: bigint): boolean {
  return value >= min && value <= max && (values?.includes(value) ?? true);
}

/** The numbers on both sides of each limit and each change of width, whether they are allowed or not. */
export function edgeNumbers({ fields }: Shape, quantity: Quantity): bigint[] {
  const { least, most, min = least, max = most, values = [], bits } = quantity;
  const owner = fields.find((field) => field.kind === 'integer' && field.quantities.includes(quantity));
  const steps = owner?.kind === 'integer' && !bits ? owner.coding.steps : [(most + 1n) / 2n];
  const near = [0n, min, max, ...values.slice(0, 64)].flatMap((value) => [value, value - 1n, value + 1n]);
  // A decoder that reads too few of the bits takes these for an allowed number.
  const aliases = steps.map((step) => step + (values[0] ?? (min > 0n ? min : 1n)));
  const all = [...near, least, most, ...steps.flatMap((step) => [step - 1n, step]), ...aliases];
  return [...new Set(all)].filter((value) => value >= least && value <= most);
}

/** Letters that do not hold the field's terminator. */
export function filler({ until }: BytesField, size: number): Buffer {
  return until && /[a-w]/.test(until.toString('latin1'))
    ? Buffer.alloc(size, until.includes('z') ? '_' : 'z')
    : letters(size);
}

/** The sizes of a field on both sides of each limit, its own or that of a length, from the smallest up. */
export function edgeSizes(shape: Shape, values: Values, field: BytesField): number[] {
  if (field.size) return [field.size];
  const sizes = [0, 1, 2, field.min - 1, field.min, ...(field.max === undefined ? [] : [field.max, field.max + 1])];
  const lengths = shape.quantities.filter(({ sizeOf }) => sizeOf?.includes(field));
  for (const length of lengths) {
    const stated = [length.min, length.max, ...(length.values ?? [])].flatMap((value) => value ?? []);
    for (const value of edgeNumbers(shape, length)) {
      if (value > 70_000n && !stated.some((limit) => value === limit || value === limit + 1n)) continue;
      const forced = new Map(shape.quantities.filter(({ sizeOf }) => sizeOf).map((each) => [each, 0n]));
      const pieces = writePieces(shape, changed(values, field.name, Buffer.alloc(0)), forced.set(length, value));
      const others = length.sizeOf?.reduce((sum, other) => sum + (pieces?.get(other)?.length ?? 0), 0) ?? 0;
      sizes.push(Number(value - length.adjust) - others);
    }
  }
  // COBS starts a new block after 254 bytes, of which the other fields take some.
  if (shape.escape?.flag === 0) for (let size = 240; size <= 256; size++) sizes.push(size);
  return [...new Set(sizes)].filter((size) => size >= 0 && size <= LARGEST_LIMIT + 1).sort((a, b) => a - b);
}

/** The values of the smallest valid frame. */
export function plainestValues(shape: Shape): Values {
  let values: Values = new Map();
  for (const quantity of freeQuantities(shape))
    values.set(
      quantity.name,
      quantity.values?.[0] ?? edgeNumbers(shape, quantity).find((value) => allows(quantity, value)) ?? 0n,
    );
  for (const field of bytesFields(shape)) values.set(field.name, filler(field, field.min));
  const flaws = (trial: Values): number => {
    const frame = writeFrame(shape, trial);
    if (!frame) return Number.POSITIVE_INFINITY;
    return writeValid(shape, trial) ? 0 : 1 + readFrame(shape, frame).breaches.length;
  };
  for (const field of bytesFields(shape)) {
    for (const size of edgeSizes(shape, values, field)) {
      if (!flaws(values)) return values;
      const trial = changed(values, field.name, filler(field, size));
      if (flaws(trial) < flaws(values)) values = trial;
    }
  }
  if (!flaws(values)) return values;
  const frame = writeFrame(shape, values);
  const why = frame && readFrame(shape, frame).breaches[0]?.why;
  const lengths = shape.quantities.filter(({ sizeOf }) => sizeOf).map(({ name }) => `"${name}"`);
  throw new Problem(
    `no frame keeps all the rules: ${why ?? `${lengths.join(' or ')} cannot hold the size of its fields`}`,
  );
}

/** `message` as the body, lengthened if it is too short for one. */
export function withBody(shape: Shape, plainest: Values, message: Buffer): Values {
  const { body } = shape;
  if (!body) return plainest;
  const missing = (plainest.get(body.name) as Buffer).length - message.length;
  return changed(plainest, body.name, missing > 0 ? Buffer.concat([message, filler(body, missing)]) : message);
}

/** The values of valid frames. Their bytes hold what looks like the frame's own syntax. */
export function validValues(shape: Shape, plainest: Values, text: boolean): fc.Arbitrary<Values> {
  const syntax = [
    writeFrame(shape, plainest) as Buffer,
    ...shape.fields.flatMap((field) =>
      field.kind === 'constant' ? field.bytes : (field.until?.subarray(0, -1) ?? []),
    ),
    ...(shape.escape?.special ?? []).map((byte) => Buffer.of(byte)),
    letters(1),
  ];
  const awkward = fc.array(fc.constantFrom(...syntax), { maxLength: 3 }).map((parts) => Buffer.concat(parts));
  const numbers = freeQuantities(shape).map((quantity): fc.Arbitrary<[string, bigint | Buffer]> => {
    const { name, least, most, min = least, max = most, values } = quantity;
    const edges = values ?? edgeNumbers(shape, quantity).filter((value) => allows(quantity, value));
    const any = values ? fc.constantFrom(...values) : fc.bigInt({ min, max });
    return fc.oneof(fc.constantFrom(...edges), any).map((value) => [name, value]);
  });
  const bytes = bytesFields(shape).map((field): fc.Arbitrary<[string, bigint | Buffer]> => {
    const least = (plainest.get(field.name) as Buffer).length;
    return messages({ text, awkward }).map((message) => {
      const long = Buffer.concat([message, filler(field, Math.max(0, least - message.length))]);
      return [field.name, long.subarray(0, field.max)];
    });
  });
  return fc.tuple(...numbers, ...bytes).map((entries) => {
    if (writeValid(shape, new Map(entries))) return new Map(entries);
    // Keep each choice that leaves the frame valid.
    return entries.reduce((kept, [name, value]) => {
      const trial = changed(kept, name, value);
      return writeValid(shape, trial) ? trial : kept;
    }, plainest);
  });
}
