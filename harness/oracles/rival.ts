import type { StreamCase } from '../core/case.ts';
import { uncut } from '../core/case.ts';
import { sameResult } from '../core/expectation.ts';
import type { Expected, Options } from '../core/format.ts';
import { modelled } from './model.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { expectationOf, judgeEvents, judgesFrames } from './oracle.ts';
import { asExpected } from './uncut.ts';

/** The options under which the rival can be asked about a case, unless the two dialects are known to differ on it. */
function rivalOptions(judged: Judged, test: StreamCase): Options | undefined {
  const { rival } = judged;
  if (!rival || test.role !== 'decode' || test.pinned || !judgesFrames(test)) return undefined;
  const options = rival.subject.space.express(test.options, 'decode');
  return options && sameResult(modelled(judged, test), modelled(judged, test, rival.profile.traits))
    ? options
    : undefined;
}

/** What the rival makes of the whole input, if it can be asked. */
export async function rivalsResult(judged: Judged, test: StreamCase): Promise<Expected[] | undefined> {
  const options = rivalOptions(judged, test);
  const run = options && (await judged.rival?.run({ ...uncut(test), options, audit: undefined }, undefined, 'quick'));
  return run && asExpected(run);
}

/** The result must be that of another implementation. */
export function rivalOracle(judged: Judged): StreamOracle {
  return {
    name: 'against',
    applies: (test) => rivalOptions(judged, test) !== undefined,
    expect: async (test) =>
      expectationOf(judged, test, (await rivalsResult(judged, test)) ?? [], judged.profile.traits, 'written'),
    judge: judgeEvents,
  };
}
