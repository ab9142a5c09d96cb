import { decodeCase, fromChunks, ordinary, type StreamCase } from '../core/case.ts';
import { bytesOf, isStructured } from '../core/frame.ts';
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
async function roundTrip(judged: Judged, test: StreamCase): Promise<Transcript> {
  const { executors, subject } = judged;
  const run = (leg: StreamCase): Promise<Transcript> =>
    executors[leg.role].run({ test: leg, expected: undefined }, 'patient');
  const { options } = test;
  const plain = ordinary(test);
  const first = await run(plain);
  const frames = first.events.flatMap((event) =>
    'frame' in event && (executors.encode.reencode || !isStructured(event.frame)) ? [bytesOf(event.frame)] : [],
  );
  if (first.fault || !frames.length || frames.length < first.events.length) return first;
  const encoded = await (executors.encode.reencode?.({ ...plain, ending: 'close' }) ??
    run({ role: 'encode', options, ...fromChunks(frames) }));
  const joined = subject.space.format.output === 'stream';
  const { output, failure } = joinedOutput(encoded);
  if (failure?.crash)
    return { ...first, fault: { kind: 'crash', summary: failure.message, site: failure.site, places: failure.places } };
  if (encoded.fault || failure) return { ...first, fault: encoded.fault, refusal: failure?.message };
  const second = await run(decodeCase(options, output));
  const back = joinedOutput(second);
  if (joined ? !back.failure && back.output.equals(Buffer.concat(frames)) : sameEvents(first.events, second.events))
    return first;
  const summary = `its frames do not survive a round trip: it encodes them as ${output.subarray(0, 32).toString('hex') || 'nothing'}, and decodes that otherwise`;
  return { ...second, fault: { kind: 'wrong-output', summary, site: 'round-trip' } };
}

export function roundTripOracle(judged: Judged): StreamOracle {
  return {
    name: 'round-trip',

    expect: (test) => modelled(judged, test),
    execute: (test) => roundTrip(judged, test),
    judge: judgeEvents,
  };
}
