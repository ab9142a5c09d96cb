import fc from 'fast-check';
import { chunksOf, type StreamCase } from '../../core/case.ts';
import { count } from '../../core/difference.ts';
import type { Format } from '../../core/format.ts';
import { wanted } from '../../core/problem.ts';
import { letters } from '../../formats/framing/streams.ts';

/** What fits in an Ethernet frame, and the most that UDP can carry. */
export const USUAL_BYTES = 1472;
const MOST_BYTES = 65_507;
const MOST_DATAGRAMS = 32;

/** Supplies the bytes for a UDP server. Its model says nothing, since the cuts decide what the messages are. */
export const datagram: Format<{ maxLength: number }> = {
  name: 'datagram',
  options: {
    maxLength: {
      summary: 'the largest datagram to send',
      default: USUAL_BYTES,
      parse(written) {
        if (typeof written === 'number' && Number.isInteger(written) && written > 0 && written <= MOST_BYTES)
          return written;
        throw wanted(`a whole number from 1 to ${MOST_BYTES}`, written);
      },
    },
  },
  model: () => [{ unspecified: true }],
  generate: ({ maxLength }) => ({
    valid: fc.uint8Array({ minLength: 1, maxLength: 48 }),
    boundary: fc.integer({ min: 1, max: maxLength }).map((size) => letters(size)),
  }),
  wire: (message) => message,
  layout: ({ length }) => (length ? [{ start: 0, bodyStart: 0, bodyEnd: length, end: length }] : []),
  alphabet: () => [Buffer.from('a'), Buffer.from('\n'), Buffer.of(0), Buffer.of(0xff)],
  probes: () => [letters(6)],
};

/** Each chunk is a datagram, or several if it is too long for one. An empty one is not sent: many APIs hide it. */
export function datagramsOf(test: StreamCase): Buffer[] {
  const most = Number(test.options.maxLength ?? USUAL_BYTES);
  const datagrams: Buffer[] = [];
  for (const chunk of chunksOf(test)) {
    for (let from = 0; from < chunk.length && datagrams.length < MOST_DATAGRAMS; from += most)
      datagrams.push(chunk.subarray(from, from + most));
  }
  return datagrams;
}

/** Says so if `reply` is `sent` with bytes of the datagram before it: left over in a buffer, or never cleared from it. */
export function describeCarried(before: Buffer, sent: Buffer, reply: Buffer): string | undefined {
  const surplus = reply.length - sent.length;
  if (surplus <= 0) return undefined;
  const behind = reply.equals(Buffer.concat([sent, before.subarray(sent.length)]));
  const ahead = reply.equals(Buffer.concat([before.subarray(-surplus), sent]));
  return behind || ahead
    ? `${count(surplus, 'byte')} of one datagram carried into the ${behind ? 'end' : 'start'} of the next`
    : undefined;
}
