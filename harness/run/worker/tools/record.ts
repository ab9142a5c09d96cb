import type { Case } from '../../../core/case.ts';
import { within } from '../../../core/deadline.ts';
import type { VectorBody } from '../../../engine/recording-maker.ts';
import type { Chosen } from '../../../sources/recording/explorer.ts';
import type { OpenSubject } from '../open-subject.ts';
import type { Reached } from '../protocol.ts';

/** For each input, what the subject does with it, or why that cannot be recorded. Nothing for one that it no longer takes. */
export interface Observations extends Reached {
  bodies: (VectorBody | string | undefined)[];
}

export interface RecordTool {
  /** One stage of the search for a recording's inputs, and how many there are. */
  explore(args: {
    stage: number;
    seed: number;
    candidates: Case[];
    ms: number;
  }): Promise<{ candidates: Case[]; stages: number }>;
  choose(candidates: Case[]): Promise<Chosen[]>;
  /** Runs the inputs of its recording, and then `added`. */
  observe(added: Case[]): Promise<Observations>;
}

export async function recordTool(subject: OpenSubject): Promise<RecordTool> {
  const maker = await subject.suite.recordingMaker();
  return {
    explore: async ({ stage, seed, candidates, ms }) => ({
      candidates: await within(ms, () => maker.explore(stage, seed, candidates)),
      stages: maker.stages,
    }),
    choose: (candidates) => maker.choose(candidates),
    observe: (added) =>
      subject.settled(async () => {
        const bodies: Observations['bodies'] = [];
        for (const test of [...maker.recorded(), ...added]) bodies.push(test && (await maker.observe(test)));
        await subject.suite.awaitTimers?.(false);
        return { bodies, files: subject.reached };
      }),
  };
}
