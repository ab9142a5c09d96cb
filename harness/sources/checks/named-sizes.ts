// A limit shows only on a frame of about its size, which no search would come upon.

import { LONG_INPUT } from '../../core/abridged.ts';
import type { StreamCase } from '../../core/case.ts';
import { ownCpuMs } from '../../core/cpu-time.ts';
import { count } from '../../core/difference.ts';
import type { Expectation } from '../../core/expectation.ts';
import type { Transcript } from '../../core/transcript.ts';
import { hasError } from '../../core/transcript.ts';
import { PACES } from '../../executors/profile.ts';
import type { Group, SourceNotes, StreamSource } from '../source.ts';
import type { Target } from './check.ts';
import { type Growth, growthsOf } from './growths.ts';

/** A step that costs more CPU time is the last: one of four times the size might pass for a hang. */
const SLOWEST_STEP_MS = 2500;
/** The most bytes of header and trailer that are not known of, and that a limit may count. */
const SLACK = 8;

type Steps<R> = Generator<Group<StreamCase, Expectation, Transcript>, R>;
/** Another way to deliver a grown case. */
type Shape = (test: StreamCase) => StreamCase;

/** The offset just after the added bytes, and before the end of their frame. */
function endOfFill({ input }: StreamCase): number {
  const middle = input.length >> 1;
  const last = input.lastIndexOf(Buffer.alloc(4, input[middle]));
  return Math.max(1, Math.min(input.length - 1, Math.max(middle, last + 4)));
}

const finished: Shape = (test) => test;
const finishedLater: Shape = (test) => ({ ...test, ends: [endOfFill(test), test.input.length] });
const unfinished: Shape = (test) => ({
  ...test,
  input: test.input.subarray(0, endOfFill(test)),
  ends: [endOfFill(test)],
});
const reencoded: Shape = (test) => ({ ...test, reencoded: true });

function shapesFor({ executors }: Target, { caseOf }: Growth): Shape[] {
  if (caseOf(SLACK)?.role !== 'decode') return [finished];
  const streamed = executors.decode.style === 'one-shot' ? [] : [finishedLater];
  return [finished, ...streamed, unfinished, ...(executors.encode.reencode ? [reencoded] : [])];
}

/** Compares the two versions on one growth. */
class Trials {
  /** A change has been seen. */
  changed = false;
  #lastMs = 0;
  readonly #growth: Growth;

  constructor(growth: Growth) {
    this.#growth = growth;
  }

  /** Runs one case, and gives the outline of today's result. */
  *#run(shape: Shape, extra: number): Steps<string> {
    const grown = extra > 0 && !this.changed ? this.#growth.caseOf(extra) : undefined;
    let outline = '';
    if (!grown) return outline;
    const test: StreamCase = { ...shape(grown), claim: { type: 'peer' } };
    const began = ownCpuMs();
    yield {
      test,
      alone: true,
      cases: () => [test],
      judged: (_test, fault, { events, nanos = 0 }) => {
        this.changed ||= fault?.kind === 'changed';
        this.#lastMs = ownCpuMs() - began + (2 * nanos) / 1e6;
        outline = `${events.length > 0} ${hasError(events)}`;
        return true;
      },
    };
    return outline;
  }

  /** Goes up toward a size by steps, and says whether the subject keeps up. */
  *approach(size: number): Steps<boolean> {
    for (const step of [size >> 8, size >> 6, size >> 4, size >> 2].filter((each) => each >= 2 ** 15)) {
      yield* this.#run(finished, step);
      if (this.#lastMs > SLOWEST_STEP_MS) return this.changed;
    }
    return true;
  }

  /**
   * Nothing says which bytes a limit counts. So the size at which today's result turns is found by bisection, which
   * tries both its sides: a version whose limit lies elsewhere differs on one of them.
   */
  *around(size: number, shape: Shape): Steps<void> {
    const { counted } = this.#growth;
    let [low, high] = [Math.max(1, size - Math.max(...counted) - SLACK), size + 2];
    const over = yield* this.#run(shape, high);
    for (const besides of shape === finished ? counted.slice(0, size > LONG_INPUT ? 1 : undefined) : [])
      for (const step of [-1, 0, 1]) yield* this.#run(shape, size - besides + step);
    if (over === (yield* this.#run(shape, Math.min(low, SLACK))) || over === (yield* this.#run(shape, low))) return;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (over === (yield* this.#run(shape, middle))) high = middle;
      else low = middle;
    }
  }
}

/** Frames just under, at and over each size, finished and unfinished, held to the other version. */
export function namedSizeSource(target: Target, sizes: readonly number[]): StreamSource {
  const notes: SourceNotes = {};
  const untried = new Set<number>();
  const most =
    target.server?.transport === 'udp' ? 2 ** 15 : PACES[target.pace].costly ? 2 ** 24 : Number.POSITIVE_INFINITY;
  return {
    notes,
    async *groups() {
      const growths = await growthsOf(target);
      let longChange = false;
      for (const size of sizes.toSorted((a, b) => a - b)) {
        if (size > most) untried.add(size);
        for (const growth of growths) {
          // Each long finding is costly to confirm, and the first says enough.
          if (size > Math.min(most, growth.most) || longChange) continue;
          const trials = new Trials(growth);
          if (!(yield* trials.approach(size))) untried.add(size);
          else for (const shape of shapesFor(target, growth)) yield* trials.around(size, shape);
          longChange = trials.changed && size > LONG_INPUT;
        }
      }
      const named = [...untried].map((size) => count(size, 'byte')).join(', ');
      if (named)
        notes.remarks = { sizes: `The change names sizes that this subject is too slow to be tried on: ${named}.` };
    },
  };
}
