import type { StreamCase } from '../core/case.ts';
import type { Expectation } from '../core/expectation.ts';
import type { VectorOutcomes } from '../core/result.ts';
import type { Curve, Fault, Transcript } from '../core/transcript.ts';

/** Cases of shape `C` that have one right result `X`, such as all the cuts of one input. The oracle is asked once. */
export interface Group<C, X, T> {
  /** The case that the oracle is asked about. */
  test: C;
  /** The oracle need not work out when each frame is due. */
  untimed?: boolean;
  /** Each case runs before the next is asked for. */
  alone?: boolean;
  /** The cases to run. They are asked for one at a time, so they may depend on how earlier ones went. */
  cases(expected: X): Iterable<C>;
  /** Told how each case went. A fault is reported unless this returns false. */
  judged?(test: C, fault: Fault | undefined, transcript: T): boolean;
}

/** Says what to try. */
export interface Source<C, X, T> {
  /** `flush` has all the cases so far run before the next group is asked for. */
  groups(): Iterable<Group<C, X, T> | 'flush'> | AsyncIterable<Group<C, X, T> | 'flush'>;
  /** How many cases to run together, where that is not for the executor to say. */
  batch?: number;
  /** Told of each case while the coverage counters hold what it alone executed. */
  executed?(test: C): void;
  /** What it has to add to the result, once it has run. */
  notes?: SourceNotes;
}

export interface SourceNotes {
  /** Its cases can show a fault, but see too little to pass a check by, so they are not counted. */
  partial?: boolean;
  /** Vectors that the subject's options or dialect rule out. */
  unsupported?: number;
  vectors?: VectorOutcomes;
  curves?: Curve[];
  /** What a reader of the result should know, by topic. */
  remarks?: Record<string, string>;
}

export type StreamSource = Source<StreamCase, Expectation, Transcript>;

/** A share of a check that one worker runs without a message to anyone. The same seed gives the same cases. */
export interface Unit<S = StreamSource> {
  (seed: number): S;
  label?: string;
  /** Its cases follow from the branches that the subject takes, and so from what has run in its worker before. */
  guided?: boolean;
  /** It needs a worker in which no other unit has run. */
  fresh?: boolean;
  /** It is in the core of its check: the small part that runs before all else, and without which there is no pass. */
  core?: boolean;
}

/** The first `most` cases of a unit, as a part of its check's core. */
export function coreOf<C, X, T>(unit: Unit<Source<C, X, T>>, most = Number.POSITIVE_INFINITY): Unit<Source<C, X, T>> {
  const first = (seed: number): Source<C, X, T> => {
    const source = unit(seed);
    let left = most;
    function* counted(cases: Iterable<C>): Iterable<C> {
      for (const test of cases) {
        yield test;
        if (--left <= 0) return;
      }
    }
    return {
      ...source,
      async *groups() {
        for await (const group of source.groups()) {
          yield group === 'flush' ? group : { ...group, cases: (expected) => counted(group.cases(expected)) };
          if (left <= 0) return;
        }
      },
    };
  };
  return Object.assign(first, { core: true });
}

/** The same source, which ends early once `stop` holds. */
export function until<C, X, T>(source: Source<C, X, T>, stop: () => boolean): Source<C, X, T> {
  return {
    ...source,
    async *groups() {
      for await (const group of source.groups()) {
        if (stop()) return;
        yield group;
      }
    },
  };
}
