import type { Case } from '../../../core/case.ts';
import { within } from '../../../core/deadline.ts';
import type { StoredCase } from '../../../core/stored-case.ts';
import type { Searched } from '../../../engine/loop.ts';
import { search } from '../../../engine/loop.ts';
import { Aim } from '../../../sources/fuzz/aim.ts';
import type { Harvest, Round } from '../../../sources/fuzz/fuzzer.ts';
import { Fuzzer } from '../../../sources/fuzz/fuzzer.ts';
import { heldToPeer } from '../../../sources/held-to-peer.ts';
import type { Source, StreamSource } from '../../../sources/source.ts';
import { storeCase } from '../../../store/case-file.ts';
import type { OpenSubject } from '../open-subject.ts';
import type { Reached } from '../protocol.ts';

export interface RoundResult extends Omit<Harvest, 'found'>, Searched, Reached {
  /** New entries for the corpus. */
  found: { test: Case; stored: StoredCase }[];
}

export interface FuzzTool {
  /** One round of a campaign. After `limitMs`, even a batch that has begun is given up. */
  round(args: Round & { limitMs?: number }): Promise<RoundResult>;
}

export async function fuzzTool(subject: OpenSubject): Promise<FuzzTool> {
  const { suite } = subject;
  const { changed, peer } = subject.opening;
  const fuzzer = new Fuzzer(await suite.mutator(), suite.runner, changed && new Aim(changed));
  // A campaign with another version looks for changes, and for nothing else.
  const held = (source: Source<Case, unknown, unknown>): Source<Case, unknown, unknown> =>
    peer && subject.streams
      ? heldToPeer(
          source as StreamSource,
          peer.relation,
          subject.streams.runner.executors.encode.reencode !== undefined,
        )
      : source;
  return {
    async round(round) {
      const { lateness } = suite;
      const extra = round.runs > 0 ? suite.fuzzRound?.(round.label) : undefined;
      const first = extra && (await search(suite, held(extra)));
      const source = held(fuzzer.source(round));
      const searched = await within(round.limitMs ?? Number.POSITIVE_INFINITY, () => search(suite, source), 'wall');
      const harvest = fuzzer.harvest();
      return {
        ...searched,
        ...harvest,
        found: harvest.found.map((test) => ({ test, stored: storeCase(test, suite.format) })),
        failures: suite.lateness === lateness ? [...(first?.failures ?? []), ...searched.failures] : [],
        oracles: [...(first?.oracles ?? []), ...searched.oracles],
        files: subject.reached,
      };
    },
  };
}
