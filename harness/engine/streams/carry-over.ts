// Looks for an input that leaves something behind, so that the next instance reads another input wrongly.
import { decodeCase, type StreamCase } from '../../core/case.ts';
import { inTime } from '../../core/deadline.ts';
import { edit, ranges } from '../../core/edit.ts';
import { hasError } from '../../core/transcript.ts';
import { sameEvents } from '../../oracles/uncut.ts';
import { shrink } from '../shrink.ts';
import { keyOf } from './minimise.ts';
import type { StreamRunner } from './runner.ts';

const MOST_TRIED = 300;

function* shorter(test: StreamCase): Iterable<StreamCase> {
  const [earlier] = test.earlier ?? [];
  for (const [from, to] of ranges(earlier.length))
    yield { ...test, earlier: [Buffer.concat([earlier.subarray(0, from), earlier.subarray(to)])] };
  for (const [from, to] of ranges(test.input.length))
    if (to - from < test.input.length) yield edit(test, [{ from, to }]);
}

/**
 * Cases that fail only after an earlier input: a shrunk one, and the one that it began as. `suspects` are tried, and the
 * beginnings of samples. No case may have run in the process.
 */
export async function carryOver(
  runner: StreamRunner,
  failed: StreamCase,
  suspects: readonly Buffer[],
): Promise<StreamCase[]> {
  const samples = runner.subject.samples.toSorted((a, b) => a.length - b.length).slice(0, 4);
  const alone = (input: Buffer): StreamCase => decodeCase(failed.options, input);
  const beginnings = samples.flatMap((sample) =>
    Array.from(sample.subarray(1, 32).keys(), (index) => sample.subarray(0, index + 1)),
  );
  const tried = [...new Map([...suspects, ...beginnings].map((input) => [input.toString('latin1'), input])).values()]
    .sort((a, b) => a.length - b.length)
    .slice(0, MOST_TRIED);
  const fails = async (test: StreamCase): Promise<boolean> => {
    const plain = alone(test.input);
    // The first run takes up what the last case left. The others show that this input leaves nothing itself.
    const runs = [];
    for (let run = 0; run < 3; run++) runs.push((await runner.run(plain, undefined, 'quick')).events);
    if (!sameEvents(runs[1], runs[2]) || hasError(runs[2]) || (await runner.evaluate(plain)).fault) return false;
    return (await runner.evaluate(test)).fault !== undefined;
  };
  for (const input of [...samples.slice(0, 1), failed.input]) {
    const clean = (await runner.run(alone(input), undefined, 'quick')).events;
    for (const earlier of tried) {
      const test = { ...alone(input), earlier: [earlier] };
      const after = await inTime(() => runner.run(test, undefined, 'quick'));
      if (!after || sameEvents(clean, after.events)) continue;
      const key = (each: StreamCase): string => keyOf(runner, each);
      return [await shrink<StreamCase>(test, { passes: [shorter], fails, key, cost: () => 1, budget: 600 }), test];
    }
  }
  return [];
}
