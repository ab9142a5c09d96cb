import type { StreamCase } from '../core/case.ts';
import { ordinary } from '../core/case.ts';
import type { Expectation } from '../core/expectation.ts';
import { joinedExpectation, joinedOutput } from '../core/joined.ts';
import type { Fault, Kind, Transcript } from '../core/transcript.ts';
import { unexpected, wrongBytes } from './error-faults.ts';
import { modelled } from './model.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { judgeEvents } from './oracle.ts';

const OF_OUTPUT: readonly Kind[] = ['wrong-output', 'missed-error', 'spurious-error', 'crash'];

/** Output that stops short must be the start of the right one. A part of a compressed stream cannot be read back. */
function judgeStart(expected: Expectation, transcript: Transcript): Fault | undefined {
  const { output, failure } = joinedOutput(transcript);
  const refusable = expected.open || expected.steps.some(({ error }) => error);
  if (failure?.crash && !refusable) return unexpected(failure, 0);
  if (expected.readBack) return undefined;
  const { most } = joinedExpectation(expected);
  const [right, given] = [most.subarray(0, output.length), refusable ? output.subarray(0, most.length) : output];
  return right.equals(given) ? undefined : wrongBytes('wrong output', right, given, 0);
}

/**
 * The executor counts buffers, and any frames of a decoder will do. An encoder that is closed with writes not yet
 * flushed either writes them or fails them. One that is given up may drop them.
 */
export function ownershipOracle(judged: Judged): StreamOracle {
  const isWritten = ({ role, messages }: StreamCase): boolean =>
    role === 'encode' && !messages && judged.subject.modelled;
  return {
    expect: (test) => modelled(judged, isWritten(test) ? ordinary(test) : test),
    judge(expected, transcript, test) {
      const stopsShort = isWritten(test) && (test.ending === 'abort' || joinedOutput(transcript).failure);
      return stopsShort && !transcript.fault
        ? judgeStart(expected, transcript)
        : judgeEvents(expected, transcript, test);
    },
    // What is wrong after a flush too is reported by the checks that flush.
    async excuses({ kind }, expected, test) {
      if (!isWritten(test) || !OF_OUTPUT.includes(kind)) return false;
      const plain = ordinary(test);
      return judgeEvents(expected, await judged.run(plain, expected, 'patient'), plain) !== undefined;
    },
  };
}
