// Whole packets in hex, as `tshark -x` and Wireshark print them.
import { Problem } from '../core/problem.ts';
import type { Packet } from './capture-file.ts';
import { LINKS, segmentOf, USUAL_LINKS } from './tcp-segment.ts';

const ROW = /^[0-9a-f]{4,5} {2,3}[0-9a-f]{2}\s/;
/** Over each block of a packet that has several: its own bytes, and then what was reassembled or decoded from them. */
const SOURCE = /^(\S.*) \(\d+ bytes?\):\s*$/;

const isDerived = (line: string): boolean => !['Frame', 'Packet', undefined].includes(SOURCE.exec(line)?.[1]);

export const hasDerivedBlocks = (lines: readonly string[]): boolean =>
  lines.some(isDerived) && lines.some((line) => ROW.test(line));

/** Blanks all but the rows of the packets themselves. Any other kind of text is left as it is. */
export function packetRows(lines: readonly string[]): readonly string[] {
  if (!lines.some((line) => /^0000 /.test(line) && ROW.test(line))) return lines;
  let derived = false;
  return lines.map((line) => {
    if (ROW.test(line)) return derived ? '' : line;
    derived = isDerived(line);
    return '';
  });
}

/** A dump does not name its link, so it is the one under which most packets are TCP. */
export function dumpedPackets(dumped: readonly Buffer[]): Packet[] {
  const readings = USUAL_LINKS.map((linkType) => {
    const packets = dumped.map((bytes, index) => ({ number: index + 1, linkType, bytes, snapped: false }));
    return { packets, count: packets.filter((packet) => typeof segmentOf(packet) === 'object').length };
  });
  const best = readings.reduce((most, each) => (each.count > most.count ? each : most));
  if (best.count) return best.packets;
  throw new Problem(
    `with a port, a dump is read as whole packets, and none is TCP over ${LINKS}. If it is only their data, leave the port out.`,
  );
}
