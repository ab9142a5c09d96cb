import { count } from './difference.ts';

const MOST_SEGMENTS = 32;
const MOST_BYTES = 2 ** 20;

/** How often each segment occurs in `output`, if that is made of nothing but segments, each first met in its order. */
function deliveries(segments: readonly Buffer[], output: Buffer, mayLose: boolean): number[] | undefined {
  const hopeless = new Set<number>();
  const times = segments.map(() => 0);
  let effort = 2000;
  const parse = (offset: number, fresh: number): boolean => {
    if (offset === output.length && (mayLose || fresh === segments.length)) return true;
    const state = offset * (MOST_SEGMENTS + 1) + fresh;
    if (hopeless.has(state) || --effort < 0) return false;
    for (const index of [fresh, ...Array(fresh).keys()]) {
      const segment: Buffer | undefined = segments[index];
      if (!segment?.equals(output.subarray(offset, offset + segment.length))) continue;
      times[index]++;
      if (parse(offset + segment.length, Math.max(fresh, index + 1))) return true;
      times[index]--;
    }
    hopeless.add(state);
    return mayLose && fresh < segments.length && parse(offset, fresh + 1);
  };
  return parse(0, 0) ? times : undefined;
}

/** Says which segments of the input were repeated or lost, for output that should have been the input itself. */
export function describeSegments(chunks: readonly Buffer[], output: Buffer): string | undefined {
  const segments = chunks.filter((chunk) => chunk.length > 0);
  if (segments.length < 2 || segments.length > MOST_SEGMENTS || !output.length || output.length > MOST_BYTES)
    return undefined;
  const times = deliveries(segments, output, false) ?? deliveries(segments, output, true);
  const odd = times?.flatMap((amount, index) =>
    amount === 1
      ? []
      : `segment ${chunks.indexOf(segments[index]) + 1} ${amount ? `delivered ${count(amount, 'time')}` : 'lost'}`,
  );
  return odd?.length ? odd.slice(0, 3).join(', ') + (odd.length > 3 ? ', …' : '') : undefined;
}
