// Holds a subject to another: an earlier version of it, or a second implementation.

import type { StreamCase } from '../core/case.ts';
import { hasEmptyChunk, uncut } from '../core/case.ts';
import { carriedResult } from '../core/claim.ts';
import type { Expectation } from '../core/expectation.ts';
import { sameResult } from '../core/expectation.ts';
import type { Expected } from '../core/format.ts';
import { asRecorded, judgeChange } from './change.ts';
import { modelled } from './model.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { expectationOf, judgeEvents } from './oracle.ts';
import { asExpected } from './uncut.ts';

/** What the peer makes of a case. Nothing means that it cannot be asked. */
async function peersResult(judged: Judged, test: StreamCase): Promise<Expected[] | undefined> {
  const peer = await judged.peer?.open();
  const options = peer?.subject.space.express(test.options, test.role);
  if (!peer || !options) return undefined;
  if (judged.peer?.relation === 'implementation') {
    // It may cut its output otherwise, or speak another dialect.
    const alike = sameResult(modelled(judged, test), modelled(judged, test, peer.profile.traits));
    return alike ? asExpected(await peer.run({ ...uncut(test), options }, undefined, 'quick')) : undefined;
  }
  const run = await peer.run({ ...test, options }, undefined, 'quick');
  const prompt =
    [peer, judged].every(({ executors }) => executors[test.role].timing.sync) && !run.untimed && !run.deferred;
  return asRecorded(run, prompt && !hasEmptyChunk(test.ends) ? test.ends : undefined);
}

/** The case with the peer's result written into it, so that it replays without the peer. */
export async function withPeersResult(judged: Judged, test: StreamCase): Promise<StreamCase> {
  const { peer } = judged;
  if (!peer) return test;
  const expect = await peersResult(judged, test);
  if (peer.relation === 'version')
    return { ...test, claim: { type: 'peer', expect: expect ?? [{ unspecified: true }] } };
  return { ...test, claim: expect && { type: 'vector', id: `as ${(await peer.open()).subject.name}`, expect } };
}

export function peerOracle(judged: Judged): StreamOracle {
  const isVersion = (): boolean => judged.peer?.relation !== 'implementation';
  const expect = async (test: StreamCase): Promise<Expectation> => {
    const events = (await peersResult(judged, test)) ?? carriedResult(test);
    const { traits } = judged.profile;
    if (isVersion()) return expectationOf(judged, test, events ?? [{ unspecified: true }], traits, 'recorded');
    return events ? expectationOf(judged, test, events, traits, 'written') : modelled(judged, test);
  };
  return {
    name: 'against',
    expect,
    judge: (...args) => (isVersion() ? judgeChange : judgeEvents)(...args),
    // Output that differs from run to run, as when memory was never cleared, says nothing of a change. Nor does a cut
    // under which both versions stray from what they agree on in one chunk.
    async excuses({ kind }, expected, test) {
      if (kind !== 'changed' || !judged.peer) return false;
      if (!sameResult(expected, await expect(test))) return true;
      if (test.role !== 'decode' || test.ends.length < 2) return false;
      const plain = uncut(test);
      const whole = await expect(plain);
      const strays = async (runner: Judged, each: StreamCase): Promise<boolean> =>
        judgeChange(whole, await runner.run(each, undefined, 'quick'), each) !== undefined;
      return !(await strays(judged, plain)) && (await strays(judged, test)) && strays(await judged.peer.open(), test);
    },
  };
}
