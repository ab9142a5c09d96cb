import { NO_BYTES } from '../core/bytes.ts';
import type { Message, StreamCase } from '../core/case.ts';
import { whole } from '../core/case.ts';
import { ANY_RESULT } from '../core/expectation.ts';
import { isStructured } from '../core/frame.ts';
import { joinedOutput } from '../core/joined.ts';
import { Problem } from '../core/problem.ts';
import { showValue } from '../core/show-value.ts';
import { frameFor } from '../subjects/messages.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { expectationOf, judgeEvents } from './oracle.ts';

/** The bytes that the encoder makes of some messages, or why it refuses them. */
export async function encodeMessages(judged: Judged, messages: readonly Message[]): Promise<Buffer | string> {
  const options = judged.subject.space.base;
  const test: StreamCase = {
    role: 'encode',
    options,
    input: NO_BYTES,
    ends: messages.map(() => 0),
    messages,
    claim: { type: 'messages' },
  };
  const run = await judged.run(test, undefined, judged.executors.encode.timing.idles ? 'quick' : 'patient');
  if (run.fault?.inFactory) throw new Problem(`encoder: ${run.fault.summary}`);
  const odd = run.events.find((event) => 'frame' in event && isStructured(event.frame));
  if (odd && 'frame' in odd && isStructured(odd.frame))
    throw new Problem(`encoder: it gave ${showValue(odd.frame).slice(0, 60)}, where bytes or a string must come`);
  const { output, failure } = joinedOutput(run);
  return failure?.message ?? run.fault?.summary ?? output;
}

/** The case with the bytes that the encoder writes today, cut as nearly as can be in the same places. */
export async function encodedAgain(judged: Judged, test: StreamCase): Promise<StreamCase | undefined> {
  const input = await encodeMessages(judged, test.messages ?? []);
  if (typeof input === 'string') return undefined;
  if (input.length === test.input.length) return { ...test, input };
  return { ...test, input, ends: [...test.ends.slice(0, -1).filter((end) => end < input.length), ...whole(input)] };
}

/** What the encoder wrote, the decoder must give back. Encoding alone has no right result: it may refuse. */
export function messagesOracle(judged: Judged): StreamOracle {
  return {
    name: 'messages',

    expect(test) {
      if (test.role === 'encode') return ANY_RESULT;
      const frames = (test.messages ?? []).map((message) => ({ frame: frameFor(message) }));
      return expectationOf(judged, test, frames, judged.profile.traits, 'written');
    },
    judge: judgeEvents,
  };
}
