import type { Expected, Format, Options } from '../../core/format.ts';
import { bytesOf, toFrame } from '../../core/frame.ts';
import { defaultTraits, resolveOptions } from '../../core/options.ts';
import type { EchoStyle } from '../../subjects/kinds/server.ts';

/** How a TCP server sends its frames back. */
export interface Echo {
  /** One frame as it comes back, or nothing if it cannot. */
  write(frame: Buffer): Buffer | undefined;
  /** `broken`: more bytes follow the frames, and make none. */
  read(bytes: Buffer): { frames: Buffer[]; broken: boolean };
}

const raw: Echo = {
  write: (frame) => frame,
  read: (bytes) => ({ frames: bytes.length ? [bytes] : [], broken: false }),
};

const lengthPrefixed: Echo = {
  write(frame) {
    const header = Buffer.alloc(4);
    header.writeUInt32BE(frame.length);
    return Buffer.concat([header, frame]);
  },
  read(bytes) {
    const frames: Buffer[] = [];
    let offset = 0;
    while (offset + 4 <= bytes.length) {
      const end = offset + 4 + bytes.readUInt32BE(offset);
      if (end > bytes.length) break;
      frames.push(bytes.subarray(offset + 4, end));
      offset = end;
    }
    return { frames, broken: offset < bytes.length };
  },
};

function framed(format: Format, given: Options): Echo {
  // An oversized frame that comes back must be seen as a frame.
  const options = resolveOptions(format, { ...given, maxLength: undefined });
  const traits = { ...defaultTraits(format), unfinished: 'error' };
  return {
    write: (frame) => format.wire?.(frame, options),
    read(bytes) {
      const frames: Buffer[] = [];
      for (const event of format.model(bytes, options, traits)) {
        if (!('frame' in event)) return { frames, broken: 'error' in event };
        frames.push(bytesOf(toFrame(event.frame)));
      }
      return { frames, broken: false };
    },
  };
}

export function echoOf(style: EchoStyle, format: Format, options: Options): Echo {
  if (style === 'framed') return framed(format, options);
  return style === 'raw' ? raw : lengthPrefixed;
}

/** Leaves the result open from the first frame that would read as another once framed, as a line that ends in CR does. */
export function upToAmbiguity(echo: Echo, events: readonly Expected[]): readonly Expected[] {
  const sent = events.flatMap((event, index) =>
    'frame' in event ? [{ frame: bytesOf(toFrame(event.frame)), index }] : [],
  );
  const wires = sent.map(({ frame }) => echo.write(frame));
  const travelling = wires.includes(undefined) ? wires.slice(0, wires.indexOf(undefined)) : wires;
  const { frames } = echo.read(Buffer.concat(travelling as Buffer[]));
  const lost = sent.find(({ frame }, position) => !frames[position]?.equals(frame));
  return lost ? [...events.slice(0, lost.index), { unspecified: true }] : events;
}
