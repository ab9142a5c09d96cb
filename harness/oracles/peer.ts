// Holds a subject to another: an earlier version of it, or a second implementation.

import type { StreamCase } from '../core/case.ts';
import { chunksOf, hasEmptyChunk, uncut } from '../core/case.ts';
import { carriedReplies, carriedResult } from '../core/claim.ts';
import { excerptOf } from '../core/difference.ts';
import type { Expectation } from '../core/expectation.ts';
import { sameResult } from '../core/expectation.ts';
import type { Expected } from '../core/format.ts';
import { IN_REPLIES, repliesOf, sameReplies } from '../core/replies.ts';
import type { Transcript } from '../core/transcript.ts';
import { asRecorded, changeJudge, judgeChange } from './change.ts';
import { modelled } from './model.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { expectationOf, judgeEvents } from './oracle.ts';
import { asExpected } from './uncut.ts';

type Result = Pick<Expectation, 'replies' | 'timed'> & { events: readonly Expected[] };

/** A side of a codec may be new, or be given its messages in a new way. */
function takes({ subject, executors }: Judged, test: StreamCase): boolean {
  if (test.reencoded) return executors.encode.reencode !== undefined;
  return test.role === 'encode' && test.messages ? subject.messages !== undefined : subject.roles.includes(test.role);
}

/** What the peer makes of a case. Nothing means that it cannot be asked. */
async function peersResult(judged: Judged, test: StreamCase): Promise<Result | undefined> {
  const peer = await judged.peer?.open();
  const options = peer?.subject.space.express(test.options, test.role);
  if (!peer || !options || !takes(peer, test)) return undefined;
  if (judged.peer?.relation === 'implementation') {
    // It may cut its output otherwise, or speak another dialect.
    const alike = sameResult(modelled(judged, test), modelled(judged, test, peer.profile.traits));
    const plain = { ...uncut(test), options, claim: undefined };
    return alike ? { events: asExpected(await peer.run(plain, undefined, 'quick')) } : undefined;
  }
  const run = await peer.run({ ...test, options }, undefined, 'quick');
  const prompt =
    [peer, judged].every(({ executors }) => executors[test.role].timing.sync) && !run.untimed && !run.deferred;
  const timed = prompt && !hasEmptyChunk(test.ends);
  if (run.unfit) return undefined;
  return { events: asRecorded(run, timed ? test.ends : undefined), replies: repliesOf(run), timed };
}

/** A frame that comes sooner is no fault, but a caller may have relied on the wait. */
function earlierFrames(
  { timed, joined, steps }: Expectation,
  run: Transcript,
  test: StreamCase,
): Record<string, string> | undefined {
  if (!timed || joined || run.untimed || steps.some(({ error }) => error)) return undefined;
  if (!run.events.some(({ after }, index) => test.ends[after] < steps[index]?.due)) return undefined;
  const chunks = excerptOf(
    chunksOf(test)
      .slice(0, 40)
      .map((chunk) => chunk.toString('hex', 0, 40))
      .join(' ¦ '),
    0,
    80,
  );
  return { earlier: `Some frames now come a chunk earlier than in the other version, as on ${chunks}.` };
}

/** The case with the peer's result written into it, so that it replays without the peer. */
export async function withPeersResult(judged: Judged, test: StreamCase): Promise<StreamCase> {
  const { peer } = judged;
  if (!peer) return test;
  const { events: expect, replies } = (await peersResult(judged, test)) ?? {};
  if (peer.relation === 'version')
    return { ...test, claim: { type: 'peer', expect: expect ?? [{ unspecified: true }], replies } };
  return { ...test, claim: expect && { type: 'vector', id: `as ${(await peer.open()).subject.name}`, expect } };
}

export function peerOracle(judged: Judged): StreamOracle {
  const judgeVersion = changeJudge(judged);
  const isVersion = (): boolean => judged.peer?.relation !== 'implementation';
  const expect = async (test: StreamCase): Promise<Expectation> => {
    const {
      events = carriedResult(test),
      replies = carriedReplies(test),
      timed,
    } = (await peersResult(judged, test)) ?? {};
    const { traits } = judged.profile;
    if (isVersion())
      return { ...expectationOf(judged, test, events ?? [{ unspecified: true }], traits, 'recorded'), replies, timed };
    return events ? expectationOf(judged, test, events, traits, 'written') : modelled(judged, test);
  };
  /** Encoders that were given different frames may well write different bytes. */
  const decodesOtherwise = async (test: StreamCase): Promise<boolean> => {
    const before = { ...(await expect(test)), replies: undefined };
    const now = await judged.run(test, undefined, 'quick');
    return (
      before.steps.some(({ error }) => error) || judgeChange(before, { ...now, untimed: true }, test) !== undefined
    );
  };
  return {
    name: 'against',
    expect,
    judge: (...args) => (isVersion() ? judgeVersion : judgeEvents)(...args),
    remarks: earlierFrames,
    // Output that differs from run to run, as when memory was never cleared, says nothing of a change. Nor does a cut
    // under which both versions stray from what they agree on in one chunk.
    async excuses({ kind, site }, expected, test) {
      if (kind !== 'changed' || !judged.peer) return false;
      const again = await expect(test);
      if (!sameResult(expected, again) || (site === IN_REPLIES && !sameReplies(expected.replies, again.replies)))
        return true;
      if (test.reencoded) return decodesOtherwise({ ...test, reencoded: undefined });
      if (test.role !== 'decode' || test.ends.length < 2) return false;
      const plain = uncut(test);
      const whole = await expect(plain);
      if (site !== IN_REPLIES) whole.replies = undefined;
      const strays = async (runner: Judged, each: StreamCase): Promise<boolean> =>
        judgeChange(whole, await runner.run(each, undefined, 'quick'), each) !== undefined;
      return !(await strays(judged, plain)) && (await strays(judged, test)) && strays(await judged.peer.open(), test);
    },
  };
}
