import type { Pinned, StreamCase } from '../core/case.ts';
import type { Expectation } from '../core/expectation.ts';
import type { Traits } from '../core/format.ts';
import { modelOf } from '../core/model.ts';
import type { OracleName } from '../core/result.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { expectationOf, judgeEvents, judgesFrames } from './oracle.ts';

/** The right result as far as it is known without running anything: what is pinned to the case, or the model's. */
export function modelled(judged: Judged, test: StreamCase, traits: Traits = judged.profile.traits): Expectation {
  if (!judgesFrames(test)) return expectationOf(judged, test, [{ unspecified: true }], traits, 'written');
  if (test.pinned) {
    const sources = {
      sample: 'written',
      recording: 'recorded',
      vector: judged.subject.modelled ? 'written' : 'stored',
    } as const;
    return expectationOf(judged, test, test.pinned.expect, traits, sources[test.pinned.source ?? 'vector']);
  }
  return expectationOf(judged, test, modelOf(judged.subject.space.format, test, traits), traits, 'written');
}

/** Makes the oracle that holds a subject to the results that one source has pinned to their cases. */
export function pinnedOracle(name: OracleName, source: Pinned['source']): (judged: Judged) => StreamOracle {
  return (judged) => ({
    name,
    applies: ({ pinned }) => pinned !== undefined && pinned.source === source,
    expect: (test) => modelled(judged, test),
    judge: judgeEvents,
  });
}

/** The result must be the one that the format's model gives. */
export function modelOracle(judged: Judged): StreamOracle {
  return {
    name: 'model',
    applies: () => judged.subject.modelled,
    expect: (test) => modelled(judged, test),
    judge: judgeEvents,
  };
}
