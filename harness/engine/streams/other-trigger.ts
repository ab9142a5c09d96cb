import { join } from '../../core/bytes.ts';
import type { StreamCase } from '../../core/case.ts';
import { whole } from '../../core/case.ts';
import type { Failure } from '../../core/failure.ts';
import { bytesOf } from '../../core/frame.ts';
import { sum } from '../../core/group.ts';
import { resolveOptions } from '../../core/options.ts';
import type { StreamRunner } from './runner.ts';

const SURROUNDINGS = [
  ['a', 'a'],
  ['', 'a'],
  ['a', ''],
];

/**
 * Whether a step of shrinking swapped one odd byte for another that fails for a different reason, as when a blank that
 * is trimmed becomes a NUL that truncates. Bytes that trip one fault go wrong alike wherever they stand in a frame.
 */
export async function swapsTrigger(
  runner: StreamRunner,
  before: Failure<StreamCase>,
  after: Failure<StreamCase>,
): Promise<boolean> {
  const { role, options, input } = after.test;
  const fresh = (need: string): boolean => need.startsWith('byte:') && !before.signature.needs.includes(need);
  if (
    runner.subject.space.format.output === 'stream' ||
    input.length !== before.test.input.length ||
    !after.signature.needs.some(fresh)
  )
    return false;
  const offset = input.findIndex((byte, index) => byte !== before.test.input[index]);
  if (offset < 0) return false;
  const { format } = runner.subject.space;
  for (const [left, right] of SURROUNDINGS) {
    const outcomes = new Set<string | undefined>();
    for (const source of [before.test.input, input]) {
      const message = join(left, source.subarray(offset, offset + 1), right);
      const bytes = role === 'encode' ? message : format.wire?.(message, resolveOptions(format, options));
      if (!bytes) continue;
      const { expected, transcript, fault } = await runner.evaluate(
        { role, options, input: bytes, ends: whole(bytes) },
        'quick',
      );
      // A byte that became part of a delimiter was not put to the test.
      const carried = expected.steps.some((step) => step.bytes?.includes(message));
      // The words of an error may quote the byte.
      const size = sum(transcript.events, (event) => ('frame' in event ? bytesOf(event.frame).length : 0));
      if (!expected.open && carried)
        outcomes.add(fault?.kind === 'wrong-output' ? `${fault.effect} ${size}` : fault?.kind);
    }
    if (outcomes.size > 1) return true;
  }
  return false;
}
