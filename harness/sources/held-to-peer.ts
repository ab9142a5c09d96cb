import type { StreamCase } from '../core/case.ts';
import { topicOf } from '../core/claim.ts';
import { ANY_RESULT } from '../core/expectation.ts';
import type { StreamSource } from './source.ts';

function isComparable(test: StreamCase): boolean {
  // Where a format has many right encodings, another one is no difference.
  return (
    topicOf(test) === 'frames' && !test.buffers && !test.interleaved && (test.role === 'decode' || !!test.messages)
  );
}

/** The cases of a source, each held to what the peer makes of the same chunks. Others are left out, or `kept` as they are. */
export function heldToPeer(source: StreamSource, others: 'dropped' | 'kept' = 'dropped'): StreamSource {
  const originals = new WeakMap<StreamCase, StreamCase>();
  return {
    batch: source.batch,
    executed: source.executed && ((test) => source.executed?.(originals.get(test) ?? test)),
    async *groups() {
      for await (const group of source.groups()) {
        if (group === 'flush') {
          yield group;
          continue;
        }
        for (const original of group.cases(ANY_RESULT)) {
          if (!isComparable(original)) {
            if (others === 'kept') yield { ...group, test: original, cases: () => [original] };
            continue;
          }
          const messages = original.role === 'encode' ? original.messages : undefined;
          const test: StreamCase = { ...original, messages, claim: { type: 'peer' } };
          originals.set(test, original);
          yield {
            test,
            alone: group.alone,
            cases() {
              // The peer has just run, and its branches guide the search too.
              source.executed?.(original);
              return [test];
            },
            judged: (_test, fault, transcript) => group.judged?.(original, fault, transcript) ?? true,
          };
        }
      }
    },
  };
}
