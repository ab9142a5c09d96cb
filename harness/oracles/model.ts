import type { StreamCase } from '../core/case.ts';
import type { Expectation } from '../core/expectation.ts';
import type { Traits } from '../core/format.ts';
import { modelOf } from '../core/model.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { expectationOf, judgeEvents, judgesFrames } from './oracle.ts';

/** The right result as far as it is known without running anything: what is pinned to the case, or the model's. */
export function modelled(judged: Judged, test: StreamCase, traits: Traits = judged.profile.traits): Expectation {
  if (!judgesFrames(test)) return expectationOf(judged, test, [{ unspecified: true }], traits, 'written');
  if (test.pinned)
    return expectationOf(judged, test, test.pinned.expect, traits, judged.subject.modelled ? 'written' : 'stored');
  return expectationOf(judged, test, modelOf(judged.subject.space.format, test, traits), traits, 'written');
}

/** The result must be the one that a vector or the format's model gives. */
export function modelOracle(judged: Judged): StreamOracle {
  return {
    applies: ({ pinned }) => judged.subject.modelled || pinned !== undefined,
    expect: (test) => modelled(judged, test),
    judge: judgeEvents,
  };
}
