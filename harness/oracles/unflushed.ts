import { describeDifference } from '../core/difference.ts';
import type { Expectation } from '../core/expectation.ts';
import { joinedExpectation, joinedOutput } from '../core/joined.ts';
import type { Fault, Kind, Transcript } from '../core/transcript.ts';
import { unexpected } from './error-faults.ts';
import { modelled } from './model.ts';
import { type Judged, judgeEvents, type StreamOracle } from './oracle.ts';

const OF_OUTPUT: readonly Kind[] = ['wrong-output', 'missed-error', 'spurious-error', 'crash'];

/** Output that stops short must be the start of the right one. A part of a compressed stream cannot be read back. */
function judgeStart(expected: Expectation, transcript: Transcript): Fault | undefined {
  const { output, failure } = joinedOutput(transcript);
  const refusable = expected.open || expected.steps.some(({ error }) => error);
  if (failure?.crash && !refusable) return unexpected(failure, 0);
  if (expected.readBack) return undefined;
  const { most } = joinedExpectation(expected);
  const [right, given] = [most.subarray(0, output.length), refusable ? output.subarray(0, most.length) : output];
  if (right.equals(given)) return undefined;
  return { kind: 'wrong-output', index: 0, summary: `wrong output: ${describeDifference(right, given)}` };
}

/**
 * An encoder that is closed with writes not yet flushed either writes them or fails them. One that is given up may
 * drop them. The executor counts its buffers.
 */
export function unflushedOracle(judged: Judged): StreamOracle {
  return {
    applies: ({ role, audit, messages }) =>
      role === 'encode' && (audit === 'end' || audit === 'abort') && !messages && judged.subject.modelled,
    expect: (test) => modelled(judged, { ...test, audit: undefined }),
    judge(expected, transcript, test) {
      const whole = test.audit === 'end' && !joinedOutput(transcript).failure;
      return whole || transcript.fault ? judgeEvents(expected, transcript, test) : judgeStart(expected, transcript);
    },
    // What is wrong after a flush too is reported by the checks that flush.
    async excuses({ kind }, expected, test) {
      if (!OF_OUTPUT.includes(kind)) return false;
      const plain = { ...test, audit: undefined };
      return judgeEvents(expected, await judged.run(plain, expected, 'patient'), plain) !== undefined;
    },
  };
}
