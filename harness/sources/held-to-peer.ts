import type { StreamCase } from '../core/case.ts';
import { topicOf } from '../core/claim.ts';
import { ANY_RESULT } from '../core/expectation.ts';
import type { Relation } from '../oracles/oracle.ts';
import type { StreamSource } from './source.ts';

/** After so many changes in its output, an encoder is given no more frames. */
const MOST_ENCODER_CHANGES = 20;

/** Two implementations are compared as decoders only. */
function isComparable(test: StreamCase, relation: Relation): boolean {
  const sided = test.role === 'decode' || !!test.messages || relation === 'version';
  return sided && topicOf(test) === 'frames' && !test.buffers && !test.interleaved;
}

/**
 * The cases of a source, each held to what the peer makes of the same chunks. The others are kept as they are for
 * another implementation, and left out for another version. With `reencodes`, two versions' encoders also get the frames
 * of each uncut input.
 */
export function heldToPeer(source: StreamSource, relation: Relation = 'version', reencodes = false): StreamSource {
  const originals = source.executed && new WeakMap<StreamCase, StreamCase>();
  let changesLeft = reencodes && relation === 'version' ? MOST_ENCODER_CHANGES : 0;
  return {
    batch: source.batch,
    executed: source.executed && ((test) => source.executed?.(originals?.get(test) ?? test)),
    async *groups() {
      for await (const group of source.groups()) {
        if (group === 'flush') {
          yield group;
          continue;
        }
        for (const original of group.cases(ANY_RESULT)) {
          if (!isComparable(original, relation)) {
            if (relation === 'implementation') yield { ...group, test: original, cases: () => [original] };
            continue;
          }
          const messages = original.role === 'encode' ? original.messages : undefined;
          const test: StreamCase = { ...original, messages, claim: { type: 'peer' } };
          originals?.set(test, original);
          if (changesLeft > 0 && test.role === 'decode' && test.ends.length === 1 && !test.view) {
            const reencoded = { ...test, reencoded: true };
            originals?.set(reencoded, original);
            yield { test: reencoded, cases: () => [reencoded], judged: (_test, fault) => !fault || changesLeft-- > 0 };
          }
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
