import { runsOf } from '../../core/bytes.ts';
import type { Finding } from '../../core/result.ts';
import { readChunks } from '../../store/case-file.ts';

export interface Input {
  /** The bytes in hex, as pieces that each come so many times. */
  runs: [hex: string, times: number][];
  /** The chunks, as sizes that each come so many times. */
  sizes: [size: number, times: number][];
}

/** A finding's input in a form that stays short when the input is long. */
export function inputOf(finding: Finding): Input {
  const { input, ends } = readChunks(finding);
  const sizes: Input['sizes'] = [];
  for (const [index, end] of ends.entries()) {
    const size = end - (ends[index - 1] ?? 0);
    const last = sizes.at(-1);
    if (last?.[0] === size) last[1]++;
    else sizes.push([size, 1]);
  }
  return { sizes, runs: runsOf(input).map(({ unit, times }) => [unit.toString('hex'), times]) };
}

/** The chunks in hex, where they are few and short enough to be written out. */
export function shortChunksOf({ chunks }: Finding): string[] | undefined {
  return chunks && chunks.length <= 16 && chunks.join('').length <= 400 ? chunks : undefined;
}

export interface Program {
  name: string;
  text: string;
}
