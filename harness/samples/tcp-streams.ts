// Puts the TCP segments of a capture back in order.
import { at, Problem } from '../core/problem.ts';
import type { Packet } from './capture-file.ts';
import { checkSize, choose, type Ports, type Stream } from './stream.ts';
import { LINKS, type Segment, segmentOf } from './tcp-segment.ts';

const MOST_CONNECTIONS = 1000;

/** One direction of one connection. Its segments are in the order of the capture. */
interface Direction extends Ports {
  label: string;
  segments: Segment[];
  closed: boolean;
}

export function directionsOf(packets: Iterable<Packet>): Direction[] {
  const all: Direction[] = [];
  const current = new Map<string, Direction>();
  const unread = new Set<string>();
  for (const packet of packets) {
    const segment = segmentOf(packet);
    if (typeof segment === 'string') {
      unread.add(segment);
      continue;
    }
    const { source, from, target, to, syn, sequence } = segment;
    const label = `${source}:${from} to ${target}:${to}`;
    let direction = current.get(label);
    // A SYN that repeats none opens a new connection between the same ports.
    if (!direction || (syn && (direction.closed || direction.segments[0]?.sequence !== sequence))) {
      direction = { label, from, to, segments: [], closed: false };
      current.set(label, direction);
      all.push(direction);
    }
    direction.closed ||= segment.fin || segment.reset;
    // What a reset carries is no part of the stream.
    if (!segment.reset) direction.segments.push(segment);
  }
  const carrying = all.filter(({ segments }) => segments.some(({ data, flaw }) => data.length || flaw));
  if (carrying.length) return carrying;
  if (!unread.size) throw new Problem('it holds no TCP data');
  const others = [...unread].slice(0, 4);
  throw new Problem(
    `${others.join(', ')} ${others.length > 1 ? 'are' : 'is'} not read, and it holds no TCP data besides. TCP is read over ${LINKS}, also inside PPPoE and VXLAN.`,
  );
}

function reassemble({ label, segments }: Direction): Stream {
  const [first] = segments;
  const origin = first.sequence + (first.syn ? 1 : 0);
  // Sequence numbers wrap, and so does a difference of 32 bits.
  const placed = segments.map((each) => ({ ...each, start: (each.sequence + (each.syn ? 1 : 0) - origin) | 0 }));
  // A keep-alive has one arbitrary byte, just before the next that is due.
  const isKeepAlive = ({ start, data }: (typeof placed)[number]): boolean =>
    start === -1 && data.length === 1 && !first.data.length;
  const carrying = placed.filter((each) => each.data.length && !isKeepAlive(each));
  const flawed = placed.find(({ flaw }) => flaw);
  if (flawed) throw new Problem(`packet ${flawed.packet} ${flawed.flaw}`);

  const begin = first.syn ? 0 : carrying.reduce((least, { start }) => Math.min(least, start), carrying[0]?.start ?? 0);
  const fin = placed.find((each) => each.fin);
  const limit = fin ? fin.start + fin.data.length : Number.POSITIVE_INFINITY;
  let end = begin;
  const gap = (until: number, packet: number): Problem =>
    new Problem(
      `the capture has a gap: ${until - end} bytes are missing at offset ${end - begin}, before packet ${packet}`,
    );
  for (const { start, data, packet } of carrying.toSorted((a, b) => a.start - b.start)) {
    if (start >= limit) break;
    if (start > end) throw gap(start, packet);
    end = Math.max(end, Math.min(limit, start + data.length));
  }
  // A FIN takes one number, even if it was not captured.
  const later = fin && fin.start > end ? fin : placed.find(({ start }) => start > end + 1 && start <= limit);
  if (later) throw gap(later.start, later.packet);
  checkSize(end - begin);

  // Where segments overlap, the bytes that came first count.
  const input = Buffer.alloc(end - begin);
  const filled = new Uint8Array(input.length);
  const ends = new Set<number>();
  for (const { start, data } of carrying) {
    const stop = Math.min(input.length, start - begin + data.length);
    for (let offset = Math.max(0, start - begin); offset < stop; offset++) {
      if (filled[offset]) continue;
      filled[offset] = 1;
      input[offset] = data[offset - (start - begin)];
      if (offset + 1 === stop || filled[offset + 1]) ends.add(offset + 1);
    }
  }
  return { label, input, ends: [...ends].sort((a, b) => a - b) };
}

/** The chosen direction of each connection. */
export function tcpStreams(packets: Iterable<Packet>, ports: Ports): Stream[] {
  const chosen = choose(directionsOf(packets), ports);
  if (chosen.length > MOST_CONNECTIONS)
    throw new Problem(`${chosen.length} connections is past the limit of ${MOST_CONNECTIONS}`);
  const streams = chosen.map((each) => at(each.label, () => reassemble(each))).filter(({ input }) => input.length);
  if (!streams.length) throw new Problem('that direction holds only keep-alives');
  return streams;
}
