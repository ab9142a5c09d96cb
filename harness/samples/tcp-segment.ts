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
  protocol: number;
  /** Where its content starts, and where the IP header says that it ends. */
  start: number;
  end: number;
  fragmented: boolean;
}

const ETHERNET = 1;
const [TCP, UDP] = [6, 17];
const PROTOCOLS: Record<number, string> = { 1: 'ICMP', 4: 'IP in IP', [UDP]: 'UDP', 47: 'GRE', 50: 'ESP', 132: 'SCTP' };
const PPPOE = 0x8864;
const PPP_IP_TYPES = [0x0021, 0x0057];
/** That of RFC 7348, and Linux's default. */
const VXLAN_PORTS = [4789, 8472];
/** macOS also writes it under the number of a private link. */
const PKTAP_LINKS = [258, 149];
const DEEPEST_TUNNEL = 4;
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

export const LINKS = 'Ethernet, Linux cooked, BSD loopback, PKTAP or raw IP';
export const USUAL_LINKS: readonly number[] = [ETHERNET, 113, 276, 0, 101, 258];

// Each of these gives "short" if the bytes end inside a header, and other words for a packet that is something else.

function ipOf(linkType: number, bytes: Buffer): Buffer | string {
  if (PKTAP_LINKS.includes(linkType)) {
    // Its header begins with its own length, the kind of record, and the link of what follows.
    if (bytes.length < 12) return 'short';
    const inner = bytes.readUInt32LE(8);
    if (bytes.readUInt32LE(4) !== 1 || PKTAP_LINKS.includes(inner)) return 'a PKTAP record that is no packet';
    return ipOf(inner, bytes.subarray(bytes.readUInt32LE(0)));
  }
  if (linkType in BARE_LINKS) return bytes.subarray(BARE_LINKS[linkType]);
  if (!(linkType in TYPED_LINKS)) return `link type ${linkType}`;
  for (let [at, start] = TYPED_LINKS[linkType]; start <= bytes.length; [at, start] = [start + 2, start + 4]) {
    const type = bytes.readUInt16BE(at);
    if (IP_TYPES.includes(type)) return bytes.subarray(start);
    if (type === PPPOE) {
      if (start + 8 > bytes.length) return 'short';
      return PPP_IP_TYPES.includes(bytes.readUInt16BE(start + 6)) ? bytes.subarray(start + 8) : 'PPP without IP';
    }
    if (!VLAN_TYPES.includes(type)) return `EtherType 0x${type.toString(16).padStart(4, '0')}`;
  }
  return 'short';
}

function ipv4(ip: Buffer): Datagram | string {
  if (ip.length < 20) return 'short';
  const fragment = ip.readUInt16BE(6);
  if (fragment & 0x1fff) return 'an IP fragment';
  const [source, target] = [12, 16].map((at) => ip.subarray(at, at + 4).join('.'));
  // A packet that the network card is to divide may have no length yet.
  const end = ip.readUInt16BE(2) || ip.length;
  return { source, target, protocol: ip[9], start: 4 * (ip[0] & 15), end, fragmented: (fragment & 0x2000) !== 0 };
}

const [FRAGMENT, AUTHENTICATION] = [44, 51];
const EXTENSIONS = [0, 43, FRAGMENT, AUTHENTICATION, 60, 135, 139, 140];

function ipv6(ip: Buffer): Datagram | string {
  if (ip.length < 40) return 'short';
  let [next, start, fragmented] = [ip[6], 40, false];
  while (EXTENSIONS.includes(next)) {
    if (start + 8 > ip.length) return 'short';
    if (next === FRAGMENT && ip.readUInt16BE(start + 2) >> 3) return 'an IP fragment';
    fragmented ||= next === FRAGMENT && (ip[start + 3] & 1) === 1;
    const size = next === FRAGMENT ? 8 : next === AUTHENTICATION ? 4 * (ip[start + 1] + 2) : 8 * (ip[start + 1] + 1);
    [next, start] = [ip[start], start + size];
  }

  const groups = (at: number): string[] =>
    Array.from({ length: 8 }, (_, index) => ip.readUInt16BE(at + 2 * index).toString(16));
  const [source, target] = [8, 24].map((at) => `[${groups(at).join(':')}]`);
  const length = ip.readUInt16BE(4);
  return { source, target, protocol: next, start, end: length ? 40 + length : ip.length, fragmented };
}

function isVxlan(udp: Buffer): boolean {
  return udp.length >= 16 && VXLAN_PORTS.includes(udp.readUInt16BE(2)) && (udp[8] & 0x08) !== 0;
}

/** The innermost datagram, if it is of TCP. */
function datagramOf(linkType: number, bytes: Buffer, depth = 0): (Datagram & { tcp: Buffer }) | string {
  const ip = ipOf(linkType, bytes);
  if (typeof ip === 'string') return ip;
  if (!ip.length) return 'short';
  const datagram = ip[0] >> 4 === 4 ? ipv4(ip) : ip[0] >> 4 === 6 ? ipv6(ip) : 'a protocol other than IP';
  if (typeof datagram === 'string') return datagram;
  const { protocol, start, end } = datagram;
  // What lies past the end of the datagram is the link's padding.
  const content = ip.subarray(start, end);
  if (protocol === TCP) return content.length < 14 ? 'short' : { ...datagram, tcp: content };
  if (protocol === UDP && isVxlan(content) && depth < DEEPEST_TUNNEL)
    return datagramOf(ETHERNET, content.subarray(16), depth + 1);
  return PROTOCOLS[protocol] ?? `IP protocol ${protocol}`;
}

/** For a packet that is not TCP, words that say what it is. */
export function segmentOf(packet: Packet): Segment | string {
  const datagram = datagramOf(packet.linkType, packet.bytes);
  if (datagram === 'short' && packet.snapped) throw new Problem(`packet ${packet.number} ${SNAPPED}`);
  if (typeof datagram === 'string') return datagram === 'short' ? 'a packet that ends inside a header' : datagram;
  const { source, target, start, end, fragmented, tcp } = datagram;
  const header = 4 * (tcp[12] >> 4);
  if (header < 20) return 'a malformed TCP header';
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
