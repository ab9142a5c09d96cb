/** Beyond this many bytes, a call into native code beats a loop. */
const LONG_COPY = 96;
/** The block format has no match in the last five bytes. */
const LAST_LITERALS = 5;

/** Expands one raw LZ4 block, which must fill `target` exactly. Returns what is wrong with it, if anything. */
export function decompress(source: Uint8Array, target: Uint8Array): string | undefined {
  const sourceEnd = source.length;
  const targetEnd = target.length;
  const input = new DataView(source.buffer, source.byteOffset, sourceEnd);
  const output = new DataView(target.buffer, target.byteOffset, targetEnd);
  let at = 0;
  let out = 0;
  while (at < sourceEnd) {
    const token = source[at++];
    let literals = token >> 4;
    if (literals === 15) {
      for (let byte = 255; byte === 255 && at < sourceEnd; literals += byte) byte = source[at++];
    }
    if (literals > sourceEnd - at) return 'its literals run past its end';
    if (literals > targetEnd - out) return 'it holds more than its original length';
    // Where there is room, eight bytes are copied at a time. Later sequences overwrite what runs over.
    if (literals <= LONG_COPY && at + literals + 8 <= sourceEnd && out + literals + 8 <= targetEnd) {
      for (let done = 0; done < literals; done += 8) {
        output.setInt32(out + done, input.getInt32(at + done, true), true);
        output.setInt32(out + done + 4, input.getInt32(at + done + 4, true), true);
      }
    } else {
      target.set(source.subarray(at, at + literals), out);
    }
    at += literals;
    out += literals;
    if (at === sourceEnd) return out === targetEnd ? undefined : 'it holds less than its original length';

    if (at + 2 > sourceEnd) break;
    const offset = input.getUint16(at, true);
    at += 2;
    if (offset === 0 || offset > out) return 'a match starts outside it';
    let length = (token & 15) + 4;
    if (length === 19) {
      for (let byte = 255; byte === 255 && at < sourceEnd; length += byte) byte = source[at++];
    }
    if (length > targetEnd - out) return 'it holds more than its original length';
    const end = out + length;
    if (end > targetEnd - LAST_LITERALS) return `it does not end with ${LAST_LITERALS} literals`;
    if (length > LONG_COPY) {
      // An overlapping match repeats, so each copy can be twice as long as the last.
      for (const from = out - offset; out < end; out += out - from)
        target.copyWithin(out, from, Math.min(out, from + end - out));
    } else if (offset >= 4 && end + 8 <= targetEnd) {
      for (; out < end; out += 8) {
        output.setInt32(out, output.getInt32(out - offset, true), true);
        output.setInt32(out + 4, output.getInt32(out + 4 - offset, true), true);
      }
    } else {
      for (; out < end; out++) target[out] = target[out - offset];
    }
    out = end;
  }
  return 'it does not end with literals';
}
