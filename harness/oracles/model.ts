import type { StreamCase } from '../core/case.ts';
import { topicOf } from '../core/claim.ts';
import type { Expectation } from '../core/expectation.ts';
import type { Traits } from '../core/format.ts';
import { modelOf } from '../core/model.ts';
import type { OracleName } from '../core/result.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { expectationOf, judgeEvents } from './oracle.ts';

const WRITERS = { sample: 'written', recording: 'recorded', peer: 'recorded' } as const;

/** The right result as far as it is known without running anything: the one that the case carries, or the model's. */
export function modelled(judged: Judged, test: StreamCase, traits: Traits = judged.profile.traits): Expectation {
  const { subject } = judged;
  if (topicOf(test) !== 'frames') return expectationOf(judged, test, [{ unspecified: true }], traits, 'written');
  const { claim } = test;
  if (!claim || !('expect' in claim) || !claim.expect)
    return expectationOf(judged, test, modelOf(subject.space.format, test, traits), traits, 'written');
  const source = claim.type !== 'vector' ? WRITERS[claim.type] : subject.modelled ? 'written' : 'stored';
  return { ...expectationOf(judged, test, claim.expect, traits, source), replies: claim.replies };
}

/** Makes an oracle whose right result needs no run: the model's, a vector's or a sample's. */
export function knownResultOracle(name?: OracleName): (judged: Judged) => StreamOracle {
  return (judged) => ({ name, expect: (test) => modelled(judged, test), judge: judgeEvents });
}
