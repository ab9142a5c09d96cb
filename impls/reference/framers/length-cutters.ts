import type { Buffer } from 'node:buffer';
import type { Cutter, FrameSink } from '../pipeline/cutter.ts';
import type { LengthField } from './length-field.ts';

/** For frames whose size is known from their first bytes. */
abstract class LengthCutter implements Cutter {
  stuck = false;
  needed = 0;

  abstract cut(bytes: Buffer, from: number, to: number, sink: FrameSink): number;

  lacking(held: number): number {
    return Math.max(1, this.needed - held);
  }
}

export class FixedLengthCutter extends LengthCutter {
  constructor(frameLength: number) {
    super();
    this.needed = frameLength;
  }

  cut(_bytes: Buffer, from: number, to: number, sink: FrameSink): number {
    const size = this.needed;
    let start = from;
    for (; to - start >= size; start += size) sink.frame(start, start + size, start + size);
    return start;
  }
}

export class LengthFieldCutter extends LengthCutter {
  private readonly field: LengthField;
  private readonly header: number;
  private readonly strip: number;
  private readonly maxLength: number;

  constructor(field: LengthField, header: number, strip: number, maxLength: number) {
    super();
    this.field = field;
    this.header = header;
    this.strip = strip;
    this.maxLength = maxLength;
  }

  cut(bytes: Buffer, from: number, to: number, sink: FrameSink): number {
    const { field, header, strip } = this;
    let start = from;
    for (this.needed = header; to - start >= header; ) {
      const total = header + field.unsignedAt(bytes, start + header - field.width) + field.adjustment;
      if (total < header || total < strip || total > this.maxLength) {
        this.stuck = true;
        break;
      }
      if (total > to - start) {
        this.needed = total;
        break;
      }
      sink.frame(start + strip, start + total, start + total);
      start += total;
    }
    return start;
  }
}

export class VarintCutter extends LengthCutter {
  private readonly maxLength: number;

  constructor(maxLength: number) {
    super();
    this.maxLength = maxLength;
  }

  cut(bytes: Buffer, from: number, to: number, sink: FrameSink): number {
    for (let start = from; ; ) {
      let at = start;
      let length = 0;
      let byte = 0x80;
      for (let shift = 0; byte >= 0x80 && at < to && shift < 28; shift += 7) {
        byte = bytes[at++];
        length |= (byte & 0x7f) << shift;
      }
      const whole = byte < 0x80;
      // A prefix of five bytes may be corrupt, and is too rare to be worth telling here.
      this.stuck = whole ? length > this.maxLength : at - start === 4;
      if (!whole || this.stuck || length > to - at) {
        this.needed = at - start + (whole ? length : 1);
        return start;
      }
      sink.frame(at, at + length, at + length);
      start = at + length;
    }
  }
}
