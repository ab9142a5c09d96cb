import { deserialize, serialize } from 'node:v8';
import type { Case, StreamCase } from '../../core/case.ts';

/** Each case is the index of one in `bases`, the number of its chunks, and their ends. */
interface Packed {
  bases: Case[];
  cuts: number[];
}

function isPlain({ view, interleaved, flush, buffers, ending, repeat, claim }: StreamCase): boolean {
  return !(view || interleaved || flush || buffers || ending || repeat || claim);
}

/** Most cases differ from the one before only in their cuts, and serialising each whole costs a tenth of a campaign. */
export function packBatch(batch: readonly Case[]): Buffer {
  const packed: Packed = { bases: [], cuts: [] };
  let base: StreamCase | undefined;
  for (const test of batch) {
    if (test.role === 'buffer') {
      packed.cuts.push(packed.bases.push(test) - 1, 0);
      continue;
    }
    const alike = base?.input === test.input && base.options === test.options && base.role === test.role;
    if (!alike || !isPlain(test)) packed.bases.push(test);
    base = isPlain(test) ? test : undefined;
    packed.cuts.push(packed.bases.length - 1, test.ends.length);
    for (const end of test.ends) packed.cuts.push(end);
  }
  return serialize(packed);
}

export function unpackBatch(bytes: Buffer): Case[] {
  const { bases, cuts }: Packed = deserialize(bytes);
  const batch: Case[] = [];
  for (let at = 0; at < cuts.length; at += 2 + cuts[at + 1]) {
    const base = bases[cuts[at]];
    batch.push(base.role === 'buffer' ? base : { ...base, ends: cuts.slice(at + 2, at + 2 + cuts[at + 1]) });
  }
  return batch;
}
