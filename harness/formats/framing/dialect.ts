import { isUtf8 } from 'node:buffer';
import { join, toBuffer } from '../../core/bytes.ts';
import type { Expected, TraitSpec, Traits } from '../../core/format.ts';
import type { Frame } from '../../core/frame.ts';
import { bytesOf, toFrame } from '../../core/frame.ts';

export const BOM: Buffer = Buffer.from('\ufeff');
export const UNSPECIFIED: Expected = { unspecified: true };

export type Wire<O> = (message: Buffer, options: O) => Buffer | undefined;

/** What the shared traits need to know of a framer. */
interface Framer<O> {
  wire: Wire<O>;
  /** A message that starts with `start` and can travel under the options, if there is one. */
  message?(start: Buffer, options: O): Buffer;
  /** Values of `unfinished` beyond drop, emit and error. */
  endings: readonly string[];
  /** The format is usually text, so bytes that went through a string and back are a dialect and not a fault. */
  textual: boolean;
}

/** The traits that every framer has. */
export function framerTraits<O>(framer: Framer<O>): Record<string, TraitSpec<O>> {
  return {
    unfinished: {
      summary: 'an incomplete frame at the end of input',
      values: ['drop', 'emit', 'error', ...framer.endings],
      role: 'decode',
    },
    emptyFrames: { summary: 'frames of no bytes', values: ['keep', 'drop'], role: 'decode' },
    frames: {
      summary: 'frames are bytes or UTF-8 text',
      values: ['bytes', 'text'],
      role: 'decode',
      async observe(run, options) {
        const framesOf = async (start: Buffer): Promise<(Frame | undefined)[]> => {
          const input = framer.wire(framer.message?.(start, options) ?? start, options);
          const transcript = input && (await run(input));
          return transcript?.events.map((event) => ('frame' in event ? event.frame : undefined)) ?? [];
        };
        const [plain] = await framesOf(Buffer.from('a'));
        if (typeof plain === 'string') return 'text';
        if (!framer.textual || plain === undefined) return 'bytes';
        const binary = await framesOf(Buffer.of(0xfe));
        const replaced = binary[0] !== undefined && bytesOf(binary[0]).includes('\ufffd');
        return replaced || (binary.length > 0 && binary[0] === undefined) ? 'text' : 'bytes';
      },
    },
    bom: { summary: 'U+FEFF at the start of text', values: ['keep', 'strip', 'strip-each'], role: 'decode' },
  };
}

/** Probes for the traits of `framerTraits`. Messages that cannot travel under the options are left out. */
export function framerProbes<O>(
  wire: Wire<O>,
  options: O,
  fit: (message: Buffer) => Buffer = (message) => message,
): Buffer[] {
  const stream = (...messages: (string | Buffer)[]): Buffer =>
    Buffer.concat(messages.flatMap((message) => wire(fit(toBuffer(message)), options) ?? []));
  const marked = join(BOM, 'a');
  const unfinished = [stream('a', 'bcd'), stream('a', 'bc'), stream('bc'), stream('b')].map((input) =>
    input.subarray(0, -1),
  );
  return [stream('a', 'b', 'c'), ...unfinished, stream('a', '', 'b'), stream(marked, 'b'), stream(marked, marked)];
}

/** Turns a result in frames of bytes into the result in the subject's dialect. */
export function inDialect(events: Expected[], traits: Traits): Expected[] {
  const text = traits.frames === 'text';
  const drops = traits.emptyFrames === 'drop';
  if (!text && !drops) return events;
  const result: Expected[] = [];
  for (const [index, event] of events.entries()) {
    if (!('frame' in event)) {
      result.push(event);
      continue;
    }
    const frame = bytesOf(toFrame(event.frame));
    if (text && !isUtf8(frame)) return [UNSPECIFIED];
    const strips = text && (traits.bom === 'strip-each' || (traits.bom === 'strip' && index === 0));
    if (strips && frame.subarray(0, 3).equals(BOM)) {
      // A frame of only a BOM is empty or not, according to which the subject looks at first.
      const doubtful = frame.length === 3 && (drops || event.due === undefined);
      result.push({ ...event, frame: frame.subarray(3), optional: event.optional || doubtful });
    } else if (frame.length > 0 || !drops) {
      result.push(event);
    }
  }
  return result;
}
