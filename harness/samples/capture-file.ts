// The containers: pcap and pcapng.
import { Problem } from '../core/problem.ts';

export interface Packet {
  /** From 1, as Wireshark counts. */
  number: number;
  linkType: number;
  bytes: Buffer;
  /** The capture kept only its first bytes. */
  snapped: boolean;
}

const SECTION = 0x0a0d0d0a;
const BYTE_ORDER = 0x1a2b3c4d;
const [MICROSECONDS, NANOSECONDS] = [0xa1b2c3d4, 0xa1b23c4d];
const [INTERFACE, OLD_PACKET, SIMPLE_PACKET, ENHANCED_PACKET] = [1, 2, 3, 6];
/** The least that the body of each kind of block holds. */
const FIXED_SIZES: Record<number, number> = {
  [SECTION]: 16,
  [INTERFACE]: 8,
  [OLD_PACKET]: 20,
  [SIMPLE_PACKET]: 4,
  [ENHANCED_PACKET]: 20,
};

const word = (bytes: Buffer, at: number, little: boolean, size = 4): number =>
  little ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size);

const cutOff = (file: Buffer, what: string): Problem =>
  new Problem(`the file is truncated: it ends at byte ${file.length}, inside ${what}`);

function* pcapPackets(file: Buffer, little: boolean): Iterable<Packet> {
  if (file.length < 24) throw cutOff(file, 'its header');
  // The upper bits describe the frame check sequence.
  const linkType = word(file, 20, little) & 0xffff;
  for (let at = 24, number = 1; at < file.length; number++) {
    const start = at + 16;
    const end = start > file.length ? start : start + word(file, at + 8, little);
    if (end > file.length) throw cutOff(file, `packet ${number}`);
    yield { number, linkType, bytes: file.subarray(start, end), snapped: word(file, at + 12, little) > end - start };
    at = end;
  }
}

function* pcapngPackets(file: Buffer): Iterable<Packet> {
  let little = true;
  let interfaces: { linkType: number; snapLength: number }[] = [];
  for (let at = 0, number = 1; at < file.length; ) {
    const block = `the block at byte ${at}`;
    if (at + 12 > file.length) throw cutOff(file, block);
    const type = word(file, at, little);
    if (type === SECTION) {
      little = word(file, at + 8, true) === BYTE_ORDER;
      if (word(file, at + 8, little) !== BYTE_ORDER) throw new Problem(`${block} has no byte-order mark`);
      interfaces = [];
    }
    const size = word(file, at + 4, little);
    if (at + size > file.length) throw cutOff(file, block);
    if (size < 12 + (FIXED_SIZES[type] ?? 0) || size % 4 || word(file, at + size - 4, little) !== size)
      throw new Problem(`${block} has a wrong length`);
    const body = file.subarray(at + 8, at + size - 4);
    at += size;
    if (type === INTERFACE) interfaces.push({ linkType: word(body, 0, little, 2), snapLength: word(body, 4, little) });
    if (![OLD_PACKET, SIMPLE_PACKET, ENHANCED_PACKET].includes(type)) continue;

    const simple = type === SIMPLE_PACKET;
    const link = interfaces[simple ? 0 : word(body, 0, little, type === OLD_PACKET ? 2 : 4)];
    if (!link) throw new Problem(`packet ${number} names an interface that the file does not describe`);
    const original = word(body, simple ? 0 : 16, little);
    const kept = simple ? Math.min(original, link.snapLength || original) : word(body, 12, little);
    const start = FIXED_SIZES[type];
    if (start + kept > body.length) throw new Problem(`packet ${number} is longer than its block`);
    yield {
      number: number++,
      linkType: link.linkType,
      bytes: body.subarray(start, start + kept),
      snapped: original > kept,
    };
  }
}

/** The content says which container it is, since tools write either under both names. */
export function packetsIn(file: Buffer): Iterable<Packet> {
  if (file.length < 4) throw cutOff(file, 'its header');
  if (word(file, 0, true) === SECTION) return pcapngPackets(file);
  for (const little of [true, false])
    if ([MICROSECONDS, NANOSECONDS].includes(word(file, 0, little))) return pcapPackets(file, little);
  if (file[0] === 0x1f && file[1] === 0x8b) throw new Problem('it is compressed with gzip. Unpack it first.');
  throw new Problem(`it is neither pcap nor pcapng: it starts with ${file.toString('hex', 0, 4)}`);
}
