import type { StreamCase } from '../../core/case.ts';
import { cutAt, uniform } from '../../core/cuts.ts';
import { ranges } from '../../core/edit.ts';
import type { Failure } from '../../core/failure.ts';
import { PACES } from '../../executors/profile.ts';
import { encodedAgain } from '../../oracles/messages.ts';
import { shrink } from '../shrink.ts';
import { minimise } from './minimise.ts';
import type { StreamRunner } from './runner.ts';

/** Cuts are tried at each offset of an input up to this size. */
const RECUT_UP_TO = 96;

function* fewerMessages(test: StreamCase): Iterable<StreamCase> {
  const { messages = [] } = test;
  for (const [from, to] of ranges(messages.length))
    if (to - from < messages.length) yield { ...test, messages: messages.toSpliced(from, to - from) };
}

/** Other messages give other bytes, so the cut that matters has to be looked for again. */
function* deliveriesOf(test: StreamCase, before: StreamCase): Iterable<StreamCase> {
  const { length } = test.input;
  yield test;
  if (before.ends.length < 2) return;
  const shift = length - before.input.length;
  yield {
    ...test,
    ...cutAt(
      length,
      before.ends.map((end) => end + shift),
    ),
  };
  for (let cut = 1; cut < Math.min(length, RECUT_UP_TO); cut++) yield { ...test, ends: [cut, length] };
  if (length <= RECUT_UP_TO) yield { ...test, ...uniform(length, 1) };
}

/** Shrinks a round trip by its messages, so that the input stays what the encoder writes, and then by its cuts. */
export async function minimiseMessages(
  runner: StreamRunner,
  failure: Failure<StreamCase>,
): Promise<Failure<StreamCase>> {
  function* simplerMessages(test: StreamCase): Iterable<StreamCase> {
    for (const [index, message] of test.messages?.entries() ?? []) {
      for (const simpler of runner.subject.messages?.simpler(message) ?? [])
        yield { ...test, messages: test.messages?.with(index, simpler) };
    }
  }
  let best = await minimise(runner, failure);
  await shrink(best.test, {
    passes: [fewerMessages, simplerMessages],
    key: ({ messages = [] }) => messages.map(({ json }) => json).join(),
    cost: () => 1 + best.test.input.length / 1024,
    budget: PACES[runner.profile.pace].shrink / 16,
    async fails({ messages }) {
      const changed = { ...best.test, messages };
      const encoded = changed.role === 'decode' ? await encodedAgain(runner, changed) : undefined;
      const alone = changed.role === 'encode' ? [{ ...changed, ends: messages?.map(() => 0) ?? [] }] : [];
      for (const test of encoded ? deliveriesOf(encoded, best.test) : alone) {
        const { expected, fault } = await runner.evaluate(test);
        if (fault?.kind !== failure.fault.kind || fault.site !== failure.fault.site) continue;
        best = runner.failure(test, expected, fault);
        return true;
      }
      return false;
    },
  });
  return minimise(runner, best);
}
