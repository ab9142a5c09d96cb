// Reads what is on a class path, without a JVM.
import { readFileSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { crc32, inflateRawSync } from 'node:zlib';
import { isFolder } from './class-path.ts';
import { filesUnder } from './sources.ts';

/** A class or a resource. */
export interface ClassPathEntry {
  /** As in `com/acme/Decoder.class`. */
  name: string;
  /** Its own file, or its jar. */
  file: string;
  bytes(): Buffer;
  /** The checksum and the size, which a jar lists for each of its entries. */
  digest(): string;
}

const checksumOf = (bytes: Buffer): string => `${crc32(bytes)} ${bytes.length}`;

/** Follows the central directory of a zip file. What is no zip file has no entries, as for the JVM. */
function inJar(file: string): ClassPathEntry[] {
  const zip = readFileSync(file);
  const end = zip.lastIndexOf('PK\x05\x06', -22, 'latin1');
  const entries: ClassPathEntry[] = [];
  let next = end < 0 ? zip.length : zip.readUInt32LE(end + 16);
  while (next + 46 <= zip.length && zip.readUInt32LE(next) === 0x02014b50) {
    const at = next;
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((offset) => zip.readUInt16LE(at + offset));
    next += 46 + nameLength + extraLength + commentLength;
    entries.push({
      name: zip.toString('utf8', at + 46, at + 46 + nameLength),
      file,
      digest: () => `${zip.readUInt32LE(at + 16)} ${zip.readUInt32LE(at + 24)}`,
      bytes() {
        const header = zip.readUInt32LE(at + 42);
        const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
        const stored = zip.subarray(start, start + zip.readUInt32LE(at + 20));
        return zip.readUInt16LE(at + 10) ? inflateRawSync(stored) : stored;
      },
    });
  }
  return entries;
}

function inFolder(folder: string): ClassPathEntry[] {
  return filesUnder(folder, /./).map((file) => ({
    name: relative(folder, file).split(sep).join('/'),
    file,
    bytes: () => readFileSync(file),
    digest: () => checksumOf(readFileSync(file)),
  }));
}

/** By name. Of two with one name, the JVM takes the first. */
export function entriesOn(classPath: readonly string[]): Map<string, ClassPathEntry> {
  const all = classPath.flatMap((path) => (isFolder(path) ? inFolder(path) : inJar(path)));
  return new Map(all.reverse().map((entry) => [entry.name, entry]));
}

/** The size of each kind of constant but text, by its tag. */
const CONSTANT_BYTES: Record<number, number> = {
  3: 4,
  4: 4,
  5: 8,
  6: 8,
  9: 4,
  10: 4,
  11: 4,
  12: 4,
  15: 3,
  17: 4,
  18: 4,
};

/** The texts in a class's constant pool: the classes and methods that it uses, its strings, and its source file. */
export function textsIn(bytes: Buffer): string[] {
  const texts: string[] = [];
  const count = bytes.length < 10 ? 0 : bytes.readUInt16BE(8);
  for (let index = 1, at = 10; index < count && at + 3 <= bytes.length; index++) {
    const tag = bytes[at++];
    const size = tag === 1 ? 2 + bytes.readUInt16BE(at) : (CONSTANT_BYTES[tag] ?? 2);
    if (tag === 1) texts.push(bytes.toString('utf8', at + 2, at + size));
    // A long or a double takes two places.
    if (tag === 5 || tag === 6) index++;
    at += size;
  }
  return texts;
}
