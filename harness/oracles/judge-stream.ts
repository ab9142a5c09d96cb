import type { Expectation } from '../core/expectation.ts';
import { joinedExpectation, joinedOutput } from '../core/joined.ts';
import type { Fault, Transcript } from '../core/transcript.ts';
import { errorFault, missed, unexpected, wrongBytes } from './error-faults.ts';

/** Judges output that is one stream of bytes, wherever the subject chose to cut it. */
export function judgeStream(expected: Expectation, actual: Transcript): Fault | undefined {
  const error = expected.steps.find((step) => step.error);
  const { output, failure } = joinedOutput(actual);
  if (failure && !error && !expected.open) return unexpected(failure, 0);
  if (!failure && error && !error.optional) return missed(error, 0);
  if (failure && error) {
    const fault = errorFault(error, failure, 0);
    if (fault) return fault;
  }

  // An encoder that failed, or whose result is open, has left nothing that a decoder could be asked to read.
  if (expected.readBack && (failure || expected.open)) return undefined;
  const content = expected.readBack?.(output) ?? output;
  if (typeof content === 'string')
    return {
      kind: 'wrong-output',
      index: 0,
      summary: `its output is not valid: ${content}`,
      site: content.replace(/\d+/g, '#'),
    };

  // An error may cut the output short. Before a checksum has been compared, it may also run on into nonsense.
  const { least, most } = joinedExpectation(expected);
  const shared = Math.min(content.length, most.length);
  const agrees = content.subarray(0, shared).equals(most.subarray(0, shared));
  if (agrees && (failure || (content.length >= least && (expected.open || content.length <= most.length))))
    return undefined;
  const what = expected.readBack ? 'its output decodes wrongly' : 'wrong output';
  return wrongBytes(what, content.length < least ? most.subarray(0, least) : most, content, 0);
}
