// Inputs that expand a thousandfold, made from samples that hold compressed data or by the subject's own encoder.
import { isUtf8 } from 'node:buffer';
import { constants, deflateRawSync, deflateSync, gunzipSync, gzipSync, inflateRawSync, inflateSync } from 'node:zlib';
import { join, repeat } from '../../core/bytes.ts';
import { decodeCase } from '../../core/case.ts';
import { inTime } from '../../core/deadline.ts';
import type { Edit } from '../../core/edit.ts';
import { joinedOutput } from '../../core/joined.ts';
import { binaryNumbers, possibleLengths, respelt, varintAt } from '../../formats/possible-lengths.ts';
import { spliced } from '../../formats/survey/growable-part.ts';
import { markedForms } from '../../formats/survey/spellings.ts';
import type { Target } from './check.ts';
import { messageGrowths } from './growths.ts';

/** Compressed data is looked for this far into a sample. */
const SEARCHED = 512;
const READ = { info: true, maxOutputLength: 2 ** 20, finishFlush: constants.Z_SYNC_FLUSH };

/** Compressed data inside a sample. */
interface Packed {
  sample: Buffer;
  from: number;
  to: number;
  content: Buffer;
  pack(content: Buffer, level: number): Buffer;
}

/** What zlib's functions return with `info`. */
type Unpacked = { buffer: Buffer; engine: { bytesWritten: number } };

function packedAt(sample: Buffer, from: number): Packed | undefined {
  const rest = sample.subarray(from);
  const isGzip = rest[0] === 0x1f && rest[1] === 0x8b;
  const isZlib = rest.length > 2 && (rest[0] & 0x8f) === 8 && rest.readUInt16BE(0) % 31 === 0;
  // Raw data has no mark, so it counts only in a sample that is no text, and if it gives text.
  if (!isGzip && !isZlib && (from > 16 || isUtf8(sample))) return undefined;
  try {
    const { buffer: content, engine } = (isGzip ? gunzipSync : isZlib ? inflateSync : inflateRawSync)(
      rest,
      READ,
    ) as unknown as Unpacked;
    if (
      content.length < (isGzip || isZlib ? 1 : 4) ||
      (!isGzip && !isZlib && /[^\t\r\n -~]/.test(content.toString('latin1')))
    )
      return undefined;
    // A stream that goes on in the next message is only flushed, and may leave out the mark of that.
    const isFlushed = !isGzip && !isZlib && !(rest[0] & 1);
    const flushed = (data: Buffer, level: number): Buffer =>
      deflateRawSync(data, { level, finishFlush: constants.Z_SYNC_FLUSH }).subarray(
        0,
        rest.includes('0000ffff', 0, 'hex') ? undefined : -4,
      );
    const pack: Packed['pack'] = isFlushed
      ? flushed
      : (data, level) => (isGzip ? gzipSync : isZlib ? deflateSync : deflateRawSync)(data, { level });
    return { sample, from, to: from + engine.bytesWritten, content, pack };
  } catch {
    return undefined;
  }
}

/** The content with its longest word made longer, so that any syntax around that stays. */
function stretched(content: Buffer, size: number): Buffer {
  const [word] = [...content.toString('latin1').matchAll(/[a-z]+/gi)].sort((a, b) => b[0].length - a[0].length);
  const at = word ? word.index + 1 : content.length;
  return join(content.subarray(0, at), repeat(content.subarray(at - 1, at), size), content.subarray(at));
}

/** The ways in which the lengths before it may have to follow a change. The same change gives them in the same order. */
function* mendings({ sample, from, to }: Packed, bytes: Buffer): Iterable<(Edit | undefined)[]> {
  const change = { from, to, bytes };
  yield [change];
  for (const length of possibleLengths(sample, 0, from).reverse()) {
    const growth = BigInt(bytes.length - (to - from));
    if (length.value < to - from || length.value > sample.length) continue;
    const wide = length.textual ? [length] : [...binaryNumbers(sample, length.from), ...varintAt(sample, length.from)];
    const marked = length.textual ? [] : markedForms(sample, length.from, length.value, 126);
    for (const spelling of [...wide, ...marked]) yield [respelt(spelling, spelling.value + growth), change];
  }
}

async function fromSample(target: Target, packed: Packed, size: number): Promise<Buffer | undefined> {
  const { sample, content, pack } = packed;
  const bomb = pack(stretched(content, size), 6);
  // Data of the same size that does not expand shows which lengths have to follow.
  const harmless = [...mendings(packed, pack(stretched(content, bomb.length), 0))];
  for (const [index, edits] of harmless.slice(0, 600).entries()) {
    const input = spliced(sample, edits);
    if (!input) continue;
    const run = await inTime(() => target.judged.run(decodeCase(target.space.base, input), undefined, 'quick'));
    const { output, failure } = joinedOutput(run ?? { events: [] });
    if (!failure && output.length >= bomb.length) return spliced(sample, [...mendings(packed, bomb)][index]);
  }
  return spliced(sample, [{ ...packed, bytes: bomb }]);
}

async function fromEncoder(target: Target, size: number): Promise<Buffer | undefined> {
  const { judged, space } = target;
  const { encoder, encode } = judged.subject.definition;
  const [growth] = messageGrowths(target);
  const encoded = async (length: number): Promise<Buffer | undefined> => {
    const test = growth?.caseOf(length) ?? {
      role: 'encode',
      options: space.base,
      input: repeat('a', length),
      ends: [length],
    };
    const { output, failure } = joinedOutput(
      (await inTime(() => judged.run(test, undefined, 'patient'))) ?? { events: [] },
    );
    return !failure && output.length > 0 && output.length < length / 50 ? output : undefined;
  };
  return (encoder ?? encode) && (await encoded(2 ** 17)) ? encoded(Math.min(size, 2 ** 26)) : undefined;
}

/** Inputs that should give about `size` bytes. The encoder is slow to make one, so it is used only when `thorough`. */
export async function expandingInputs(target: Target, size: number, thorough: boolean): Promise<Buffer[]> {
  const found: Buffer[] = [];
  for (const sample of target.samples.slice(0, 32)) {
    for (let from = 0; from < Math.min(SEARCHED, sample.length) && found.length < 2; from++) {
      const packed = packedAt(sample, from);
      const input = packed && (await fromSample(target, packed, size));
      if (input) found.push(input);
      if (packed) break;
    }
  }
  const encoded = thorough && !found.length ? await fromEncoder(target, size) : undefined;
  return encoded ? [encoded] : found;
}
