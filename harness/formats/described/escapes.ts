//  slip   61 db dc c0      →   61 c0
//  hdlc   7e 61 7d 5e 7e   →   61 7e
//  cobs   02 61 01 00      →   61 00

/** A way to keep a flag byte out of a frame, so that the flag can end it. */
export interface Escape {
  flag: number;
  /** A flag comes before the frame too. */
  opens: boolean;
  /** The bytes that it treats specially. */
  special: number[];
  stuff(frame: Buffer): Buffer;
  /** `doubtful`: some decoders let the flaw pass. */
  unstuff(bytes: Buffer): Buffer | 'corrupt' | 'doubtful';
}

function byteStuffing(flag: number, marker: number, codes: [flag: number, marker: number], opens: boolean): Escape {
  const special = [flag, marker];
  return {
    flag,
    opens,
    special: [...special, ...codes],
    stuff(frame) {
      const output = Buffer.alloc(2 * frame.length);
      let size = 0;
      for (const byte of frame) {
        const index = special.indexOf(byte);
        if (index >= 0) output[size++] = marker;
        output[size++] = index >= 0 ? codes[index] : byte;
      }
      return output.subarray(0, size);
    },
    unstuff(bytes) {
      const output = Buffer.alloc(bytes.length);
      let size = 0;
      for (let at = 0; at < bytes.length; at++) {
        if (bytes[at] !== marker) {
          output[size++] = bytes[at];
          continue;
        }
        const code: number | undefined = bytes[++at];
        if (codes.includes(code)) output[size++] = special[codes.indexOf(code)];
        // An HDLC sender may escape any other byte too.
        else if (opens && code !== undefined && code !== marker) output[size++] = code ^ 0x20;
        else return 'doubtful';
      }
      return output.subarray(0, size);
    },
  };
}

const cobs: Escape = {
  flag: 0,
  opens: false,
  special: [0, 1, 0xff],
  stuff(frame) {
    const blocks: Buffer[] = [];
    for (let at = 0; at <= frame.length; ) {
      const ahead = frame.subarray(at, at + 254);
      const run = ahead.includes(0) ? ahead.subarray(0, ahead.indexOf(0)) : ahead;
      blocks.push(Buffer.of(run.length + 1), run);
      at += Math.min(254, run.length + 1);
      if (run.length === 254 && at === frame.length) break;
    }
    return Buffer.concat(blocks);
  },
  unstuff(bytes) {
    const runs: Buffer[] = [];
    for (let at = 0; at < bytes.length; at += bytes[at]) {
      const end = at + bytes[at];
      if (end > bytes.length) return 'corrupt';
      runs.push(bytes.subarray(at + 1, end));
      if (bytes[at] < 255 && end < bytes.length) runs.push(Buffer.of(0));
    }
    return Buffer.concat(runs);
  },
};

export const ESCAPES: Readonly<Record<string, Escape>> = {
  slip: byteStuffing(0xc0, 0xdb, [0xdc, 0xdd], false),
  hdlc: byteStuffing(0x7e, 0x7d, [0x5e, 0x5d], true),
  cobs,
};

/** A frame as it travels. */
export function escaped(scheme: Escape | undefined, frame: Buffer): Buffer {
  if (!scheme) return frame;
  const flag = Buffer.of(scheme.flag);
  return Buffer.concat([...(scheme.opens ? [flag] : []), scheme.stuff(frame), flag]);
}
