// Takes the link, IP and TCP headers off a packet.
import { Problem } from '../core/problem.ts';
import type { Packet } from './capture-file.ts';

export interface Segment {
  packet: number;
  source: string;
  target: string;
  from: number;
  to: number;
  sequence: number;
  syn: boolean;
  fin: boolean;
  reset: boolean;
  data: Buffer;
  /** Why some of its data is missing. */
  flaw?: string;
}

interface Datagram {
  source: string;
  target: string;
  /** Where TCP starts, and where the IP header says that it ends. */
  start: number;
  end: number;
  fragmented: boolean;
}

export const ETHERNET = 1;
const TCP = 6;
const IP_TYPES = [0x0800, 0x86dd];
const VLAN_TYPES = [0x8100, 0x88a8, 0x9100];
const SNAPPED = 'was cut short by the snapshot length. Capture again with "-s 0".';

/** For the links that name their content with an EtherType: where that is, and where the content starts. */
const TYPED_LINKS: Record<number, [type: number, start: number]> = {
  [ETHERNET]: [12, 14],
  113: [14, 16],
  276: [0, 20],
};
/** BSD loopback and raw IP: the size of the header. */
const BARE_LINKS: Record<number, number> = { 0: 4, 108: 4, 12: 0, 14: 0, 101: 0, 228: 0, 229: 0 };

export const isKnownLink = (linkType: number): boolean => linkType in TYPED_LINKS || linkType in BARE_LINKS;

// Each of these gives "short" if the bytes end inside a header, and nothing if the packet is not what it looks for.

function ipOf({ linkType, bytes }: Packet): Buffer | 'short' | undefined {
  if (linkType in BARE_LINKS) return bytes.subarray(BARE_LINKS[linkType]);
  if (!(linkType in TYPED_LINKS)) return undefined;
  for (let [at, start] = TYPED_LINKS[linkType]; start <= bytes.length; [at, start] = [start + 2, start + 4]) {
    const type = bytes.readUInt16BE(at);
    if (!VLAN_TYPES.includes(type)) return IP_TYPES.includes(type) ? bytes.subarray(start) : undefined;
  }
  return 'short';
}

function ipv4(ip: Buffer): Datagram | 'short' | undefined {
  if (ip.length < 20) return 'short';
  const fragment = ip.readUInt16BE(6);
  if (ip[9] !== TCP || fragment & 0x1fff) return undefined;
  const [source, target] = [12, 16].map((at) => ip.subarray(at, at + 4).join('.'));
  // A packet that the network card is to divide may have no length yet.
  const end = ip.readUInt16BE(2) || ip.length;
  return { source, target, start: 4 * (ip[0] & 15), end, fragmented: (fragment & 0x2000) !== 0 };
}

const [FRAGMENT, AUTHENTICATION] = [44, 51];
const EXTENSIONS = [0, 43, FRAGMENT, AUTHENTICATION, 60, 135, 139, 140];

function ipv6(ip: Buffer): Datagram | 'short' | undefined {
  if (ip.length < 40) return 'short';
  let [next, start, fragmented] = [ip[6], 40, false];
  while (EXTENSIONS.includes(next)) {
    if (start + 8 > ip.length) return 'short';
    if (next === FRAGMENT && ip.readUInt16BE(start + 2) >> 3) return undefined;
    fragmented ||= next === FRAGMENT && (ip[start + 3] & 1) === 1;
    const size = next === FRAGMENT ? 8 : next === AUTHENTICATION ? 4 * (ip[start + 1] + 2) : 8 * (ip[start + 1] + 1);
    [next, start] = [ip[start], start + size];
  }
  if (next !== TCP) return undefined;
  const groups = (at: number): string[] =>
    Array.from({ length: 8 }, (_, index) => ip.readUInt16BE(at + 2 * index).toString(16));
  const [source, target] = [8, 24].map((at) => `[${groups(at).join(':')}]`);
  const length = ip.readUInt16BE(4);
  return { source, target, start, end: length ? 40 + length : ip.length, fragmented };
}

function datagramOf(ip: Buffer): Datagram | 'short' | undefined {
  if (!ip.length) return 'short';
  return ip[0] >> 4 === 4 ? ipv4(ip) : ip[0] >> 4 === 6 ? ipv6(ip) : undefined;
}

/** Nothing, for a packet that is not TCP. */
export function segmentOf(packet: Packet): Segment | undefined {
  const ip = ipOf(packet);
  const datagram = Buffer.isBuffer(ip) ? datagramOf(ip) : ip;
  if (!datagram || !ip) return undefined;
  // What lies past the end of the datagram is the link's padding.
  const tcp = datagram === 'short' || ip === 'short' ? undefined : ip.subarray(datagram.start, datagram.end);
  if (datagram === 'short' || !tcp || tcp.length < 14) {
    if (packet.snapped) throw new Problem(`packet ${packet.number} ${SNAPPED}`);
    return undefined;
  }
  const { source, target, start, end, fragmented } = datagram;
  const header = 4 * (tcp[12] >> 4);
  if (header < 20) return undefined;
  const data = tcp.subarray(header);
  const short = packet.snapped ? SNAPPED : 'is shorter than its IP header says';
  return {
    packet: packet.number,
    source,
    target,
    from: tcp.readUInt16BE(0),
    to: tcp.readUInt16BE(2),
    sequence: tcp.readUInt32BE(4),
    fin: (tcp[13] & 1) !== 0,
    syn: (tcp[13] & 2) !== 0,
    reset: (tcp[13] & 4) !== 0,
    data,
    flaw: fragmented
      ? 'is an IP fragment, and fragments are not joined'
      : data.length < end - start - header
        ? short
        : undefined,
  };
}
