// Long bytes as a list of [hex, times]. In plain hex, a frame of 64 MiB would take most of a process's memory.

import { Problem, wanted } from '../../core/problem.ts';
import { countOf } from './fields.ts';

/** A repetition of any unit of up to six bytes gives equal blocks. */
const BLOCK = 61_440;
const MOST_BYTES = 256 * 2 ** 20;

export function compacted(bytes: Buffer): [hex: string, times: number][] {
  const blocks: [Buffer, number][] = [];
  for (let start = 0; start < bytes.length; start += BLOCK) {
    const [block, last] = [bytes.subarray(start, start + BLOCK), blocks.at(-1)];
    if (last?.[0].equals(block)) last[1]++;
    else blocks.push([block, 1]);
  }
  return blocks.map(([block, times]) => [block.toString('hex'), times]);
}

/** Reads hex, or the compact form. */
export function bytesIn(written: unknown, field: string): Buffer {
  if (Array.isArray(written) && written.every(Array.isArray)) {
    let room = MOST_BYTES;
    const parts = written.flatMap(([hex, times]) => {
      const block = bytesIn(String(hex), field);
      room -= (block.length + 16) * countOf(times, `a count after hex in "${field}"`);
      if (room < 0) throw new Problem(`"${field}" expands past the limit of ${MOST_BYTES / 2 ** 20} MiB`);
      return Array<Buffer>(times).fill(block);
    });
    return Buffer.concat(parts);
  }
  const bytes = typeof written === 'string' ? Buffer.from(written, 'hex') : undefined;
  if (!bytes || bytes.length * 2 !== (written as string).length) throw wanted(`hex in "${field}"`, written);
  return bytes;
}
