import { toBuffer } from '../../core/bytes.ts';
import type { Edit } from '../../core/edit.ts';
import type { Operand } from '../../coverage/runtime.ts';

const MOST_PLACES = 24;
const LONGEST = 64;

function integer(value: bigint, width: number, little: boolean): Buffer {
  const bytes = Buffer.from(
    BigInt.asUintN(8 * width, value)
      .toString(16)
      .padStart(2 * width, '0'),
    'hex',
  );
  return little ? bytes.reverse() : bytes;
}

const isWhole = (operand: Operand): operand is number | bigint =>
  typeof operand === 'bigint' || Number.isSafeInteger(operand);
const fits = (value: bigint, width: number): boolean =>
  value < 1n << BigInt(8 * width) && value >= -(1n << BigInt(8 * width - 1));

/** The ways in which `had` may stand in the input, each with `wished` written the same way. */
function* spellings(input: Buffer, had: Operand, wished: Operand): Iterable<[Buffer, Buffer]> {
  if (isWhole(had) && isWhole(wished)) {
    const [from, exact] = [BigInt(had), BigInt(wished)];
    // Most numbers that are compared are not in the input at all, and every form has the lowest byte.
    const widths = input.includes(Number(from & 0xffn)) ? [1, 2, 3, 4, 8].filter((each) => fits(from, each)) : [];
    const forms = widths
      .flatMap((width) => (width > 1 ? [false, true] : [false]).map((little) => ({ width, little })))
      .map((form) => ({ ...form, bytes: integer(from, form.width, form.little) }))
      .filter(({ bytes }) => input.includes(bytes));
    // The neighbours satisfy `<` and `>`.
    for (const to of [exact, exact + 1n, exact - 1n])
      for (const { width, little, bytes } of forms) if (fits(to, width)) yield [bytes, integer(to, width, little)];
    for (const radix of [10, 16]) yield [Buffer.from(from.toString(radix)), Buffer.from(exact.toString(radix))];
  } else if (typeof had === 'object' || typeof had === 'string') {
    const to =
      typeof wished === 'object' || typeof wished === 'string' ? toBuffer(wished) : Buffer.of(Number(wished) & 0xff);
    yield [toBuffer(had), to];
    if (typeof had !== 'string' || typeof wished !== 'string') return;
    for (const encoding of ['latin1', 'hex'] as const)
      yield [Buffer.from(had, encoding), Buffer.from(wished, encoding)];
  }
}

/** Edits that put, where the input holds one side of a comparison, the other side. */
export function* substitutions(input: Buffer, compared: readonly [Operand, Operand][]): Iterable<Edit> {
  const tried = new Set<string>();
  // The last comparisons are the ones that stopped the input.
  for (const [left, right] of compared.toReversed()) {
    for (const [had, bytes] of [...spellings(input, left, right), ...spellings(input, right, left)]) {
      const key = `${had.toString('latin1')}\u0100${bytes.toString('latin1')}`;
      if (!had.length || bytes.length > LONGEST || had.equals(bytes) || tried.has(key)) continue;
      tried.add(key);
      for (
        let from = input.indexOf(had), places = 0;
        from >= 0 && places < MOST_PLACES;
        from = input.indexOf(had, from + 1), places++
      ) {
        yield { from, to: from + had.length, bytes };
        // As for `startsWith`, where only the beginning has to match.
        if (had.length > bytes.length && bytes.length > 1) yield { from, to: from + bytes.length, bytes };
      }
    }
  }
}

/** The operands as bytes to insert anywhere. */
export function* tokensOf(compared: readonly [Operand, Operand][]): Iterable<Buffer> {
  for (const operand of compared.flat()) {
    if (typeof operand === 'string' || typeof operand === 'object') {
      if (operand.length > 0 && operand.length <= LONGEST) yield Buffer.from(toBuffer(operand));
    } else if (isWhole(operand)) {
      const width = [1, 2, 4, 8].find((each) => fits(BigInt(operand), each));
      if (width) yield* [false, true].map((little) => integer(BigInt(operand), width, little));
    }
  }
}
