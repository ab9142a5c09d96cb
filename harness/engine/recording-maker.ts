import type { Case } from '../core/case.ts';
import type { Chosen } from '../sources/recording/explorer.ts';

/** A vector as a recording stores it, without its id and reason. */
export type VectorBody = Record<string, unknown>;

/** Makes the recording of one subject, for one shape of case. */
export interface RecordingMaker<C extends Case = Case> {
  readonly stages: number;
  /** Runs one stage of the search. `candidates` are what the stages before it gave, perhaps in another worker. */
  explore(stage: number, seed: number, candidates: readonly C[]): Promise<C[]>;
  /** The inputs to add to those of the recording that the subject has. */
  choose(candidates: readonly C[]): Promise<Chosen<C>[]>;
  /** The inputs of that recording, each if the subject still takes it. */
  recorded(): (C | undefined)[];
  /** What the subject does with an input now. A string says why that cannot be recorded. */
  observe(test: C): Promise<VectorBody | string>;
}
