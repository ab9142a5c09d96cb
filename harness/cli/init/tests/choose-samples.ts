import type { Reading } from '../../../run/worker/tools/samples.ts';

export const MOST_SAMPLES = 8;
const FEWEST_SAMPLES = 3;
/** A longer input is taken only where there is no other. */
const SHORT = 4096;

export interface Read extends Reading {
  input: Buffer;
}

/** A few inputs that take between them the branches that all do. A short one is worth more, since each is cut in every way. */
export function chooseSamples(reads: readonly Read[]): { samples: Buffer[]; spare: Buffer[]; branches: Set<string> } {
  const framed = reads.filter(({ frames }) => frames > 0);
  const clean = framed.filter(({ error }) => error === undefined);
  const usable = clean.length ? clean : framed;
  const short = usable.filter(({ input }) => input.length <= SHORT);
  const left = new Set(short.length ? short : usable);
  const [samples, taken] = [[] as Buffer[], new Set<string>()];
  const news = ({ branches }: Read): number => branches.filter((branch) => !taken.has(branch)).length;
  // Among those that add no branch, one with several frames shows most.
  const worth = (read: Read): number =>
    (news(read) + Math.min(read.frames, 3) / 4) / Math.sqrt(read.input.length + 128);
  while (left.size && samples.length < MOST_SAMPLES) {
    const adding = [...left].filter(news);
    if (!adding.length && samples.length >= FEWEST_SAMPLES) break;
    const best = (adding.length ? adding : [...left]).reduce((a, b) => (worth(b) > worth(a) ? b : a));
    left.delete(best);
    samples.push(best.input);
    for (const branch of best.branches) taken.add(branch);
  }
  return { samples, spare: [...left].map(({ input }) => input), branches: taken };
}
