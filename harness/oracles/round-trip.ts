import { toBuffer } from '../core/bytes.ts';
import { fromChunks, type StreamCase, whole } from '../core/case.ts';
import { isStructured } from '../core/frame.ts';
import { joinedOutput } from '../core/joined.ts';
import type { Transcript } from '../core/transcript.ts';
import { modelled } from './model.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { judgeEvents } from './oracle.ts';
import { sameEvents } from './uncut.ts';

/**
 * Frames that a decoder gave are messages of its protocol, whatever that is. So its own encoder must write them in a
 * way that it reads back. An encoder may refuse them.
 */
async function roundTrip(
  test: StreamCase,
  joined: boolean,
  run: (test: StreamCase) => Promise<Transcript>,
): Promise<Transcript> {
  const { options } = test;
  const first = await run({ ...test, audit: undefined });
  const frames = first.events.flatMap((event) =>
    'frame' in event && !isStructured(event.frame) ? [toBuffer(event.frame)] : [],
  );
  if (first.fault || !frames.length || frames.length < first.events.length) return first;
  const encoded = await run({ role: 'encode', options, ...fromChunks(frames) });
  const { output, failure } = joinedOutput(encoded);
  if (failure?.crash)
    return { ...first, fault: { kind: 'crash', summary: failure.message, site: failure.site, places: failure.places } };
  if (encoded.fault || failure) return { ...first, fault: encoded.fault };
  const second = await run({ role: 'decode', options, input: output, ends: whole(output) });
  const back = joinedOutput(second);
  if (joined ? !back.failure && back.output.equals(Buffer.concat(frames)) : sameEvents(first.events, second.events))
    return first;
  const summary = `its frames do not survive a round trip: it encodes them as ${output.subarray(0, 32).toString('hex') || 'nothing'}, and decodes that otherwise`;
  return { ...second, fault: { kind: 'wrong-output', summary, site: 'round-trip' } };
}

export function roundTripOracle(judged: Judged): StreamOracle {
  return {
    name: 'round-trip',
    applies: ({ audit }) => audit === 'round-trip',
    expect: (test) => modelled(judged, test),
    execute: (test) =>
      roundTrip(test, judged.subject.space.format.output === 'stream', (leg) =>
        judged.executors[leg.role].run({ test: leg, expected: undefined }, 'patient'),
      ),
    judge: judgeEvents,
  };
}
