import { bytesOf, known, type Rule, readable, shown } from './state.ts';
import { onRange } from './text.ts';

/** Big-endian words, then the bytes left over as signed numbers. Zero becomes one. */
function hash(bytes: Buffer): number {
  let code = 1;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) code = (31 * code + bytes.readInt32BE(at)) | 0;
  for (; at < bytes.length; at++) code = (31 * code + bytes.readInt8(at)) | 0;
  return code || 1;
}

/** Looks for a byte in a range. The result counts from the start of the range, or of the buffer. */
function search(find: 'indexOf' | 'lastIndexOf', origin: 'range' | 'buffer'): Rule {
  return (call) => {
    const [index, length, value] = call.args as number[];
    // A search may clamp its range.
    if (index < 0 || length < 0 || index + length > call.self.memory.cells.length) return undefined;
    return onRange(call, (bytes) => {
      const found = bytes[find](value & 0xff);
      return { value: found < 0 || origin === 'range' ? found : index + found };
    });
  };
}

/** Questions about a buffer's bytes. */
export const QUERIES: Record<string, Rule> = {
  contents: ({ self }) => shown(readable(self)),
  hexDump: ({ self }) => shown(readable(self)),
  hashCode({ self }) {
    const bytes = known(readable(self));
    return bytes && { value: hash(Buffer.from(bytes)) };
  },
  compare({ self, other, spec }) {
    const [ours, theirs] = [known(readable(self)), known(readable(other))];
    if (!ours || !theirs || (self.kind === 'list') !== (other.kind === 'list')) return undefined;
    const sign = Buffer.compare(Buffer.from(ours), Buffer.from(theirs));
    return { value: spec.name === 'equals' ? sign === 0 : sign };
  },
  indexOf({ self, args }) {
    const [bytes, needle] = [known(readable(self)), bytesOf(args[0])];
    if (!bytes || !needle.length) return undefined;
    const found = Buffer.from(bytes).indexOf(Buffer.from(needle));
    return { value: found < 0 ? -1 : self.reader + found };
  },
  bytesBefore: search('indexOf', 'range'),
  forEachByte: search('indexOf', 'buffer'),
  forEachByteDesc: search('lastIndexOf', 'buffer'),
  equalRanges({ self, other, args }) {
    const [index, offset, length] = args as number[];
    if (other.kind === 'list' || Math.min(index, offset, length) < 0 || Math.max(index, offset) + length >= 2 ** 31)
      return undefined;
    if (index + length > self.writer || offset + length > other.writer) return { value: false };
    const ours = known(self.memory.cells.slice(index, index + length));
    const theirs = known(other.memory.cells.slice(offset, offset + length));
    return ours && theirs && { value: ours.every((byte, at) => byte === theirs[at]) };
  },
  indexOfByte({ self: { memory }, args }) {
    const [from, to, value] = args as number[];
    const [low, high] = [Math.min(from, to), Math.max(from, to)];
    const bytes = low >= 0 && high <= memory.cells.length ? known(memory.cells.slice(low, high)) : undefined;
    if (!bytes) return undefined;
    const found = from <= to ? bytes.indexOf(value & 0xff) : bytes.lastIndexOf(value & 0xff);
    return { value: found < 0 ? -1 : low + found };
  },
};
