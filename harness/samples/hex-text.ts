// Tells the kinds of hex text apart.
import { stripVTControlCharacters } from 'node:util';
import { Problem } from '../core/problem.ts';
import { isNettyLog, nettyLog } from './netty-log.ts';
import { isOffsetDump, offsetDump, type Side } from './offset-dump.ts';
import { dumpedPackets, hasDerivedBlocks, packetRows } from './packet-dump.ts';
import { plainHex, withoutComments } from './plain-hex.ts';
import { choose, fromSegments, namesPort, type Ports, type Stream } from './stream.ts';
import { tcpStreams } from './tcp-streams.ts';

/** Arrays in C or Java, as from Wireshark and `xxd -i`. Follow Stream names them `peer0_…` and `peer1_…`. */
function arrays(code: string): Side[] {
  const sides = new Map<string, Side>();
  let line = 1;
  let done = 0;
  for (const { 1: peer = '', 2: content, 3: close, index } of code.matchAll(
    /(?:(peer\d)_\d+\[\] )?=[^={]{0,40}\{([^}]*)(\}?)/g,
  )) {
    line += code.slice(done, index).split('\n').length - 1;
    done = index;
    if (!close) throw new Problem(`line ${line}: the array is never closed`);
    const decimal = /(?<![\w$])\d+(?!\w)/.exec(content.replace(/\b0\b/g, ''));
    if (decimal) throw new Problem(`line ${line}: the array has ${decimal[0].slice(0, 20)}, with no 0x`);
    if (!sides.has(peer)) sides.set(peer, { segments: [] });
    sides.get(peer)?.segments.push(plainHex(content.replace(/\b0\b/g, '00'), line));
  }
  return [...sides.values()];
}

function sidesOf(lines: readonly string[]): Side[] {
  if (isOffsetDump(lines)) return offsetDump(lines);
  // Wireshark puts the text of eight bytes in a comment, and that text may hold the end of a comment.
  const code = withoutComments(lines.map((line) => line.replace(/\/\* .{8} \*\/$/, '')).join('\n'));
  const declared = arrays(code);
  return declared.length ? declared : [{ segments: [plainHex(code)] }];
}

/** The streams in hex text or a dump. */
export function hexStreams(text: string, ports: Ports = {}): Stream[] {
  const lines = stripVTControlCharacters(text)
    .replace(/^\ufeff/, '')
    .split(/\r\n|\r|\n/);
  if (isNettyLog(lines)) return nettyLog(lines, ports);
  if (!namesPort(ports) && hasDerivedBlocks(lines))
    throw new Problem(
      'it holds whole packets. Give a port as "to" or "from", to say which direction the decoder reads.',
    );
  const sides = sidesOf(namesPort(ports) ? packetRows(lines) : lines);
  if (sides[0].to !== undefined) return choose(sides, ports).map(({ segments }) => fromSegments(segments));
  if (sides.length > 1)
    throw new Problem('it holds both directions of a connection. In Follow Stream, choose one before you save.');
  if (!namesPort(ports)) return [fromSegments(sides[0].segments)];
  // Only whole packets have ports.
  return tcpStreams(dumpedPackets(sides[0].segments), ports);
}
