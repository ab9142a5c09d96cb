// What Netty's LoggingHandler writes, among the other lines of a log.
//   [id: 0x5e1b, L:/127.0.0.1:9000 - R:/127.0.0.1:50312] READ: 2B
//   |00000000| 68 69                                           |hi              |
import { Problem } from '../core/problem.ts';
import { choose, fromSegments, namesPort, type Ports, type Stream } from './stream.ts';

const ROW = /\|([0-9a-f]{8})\|((?:\s[0-9a-f]{2})+)\s*\|/i;
const EVENT = /\b(READ|WRITE|RECEIVED)(?::.*?\b(\d+)B\b|\((\d+)B\)|:)/;

interface Direction extends Ports {
  label: string;
  reads: boolean;
  blocks: { line: number; size?: number; rows: Buffer[]; seen: number }[];
}

export const isNettyLog = (lines: readonly string[]): boolean => lines.some((line) => ROW.test(line));

export function nettyLog(lines: readonly string[], ports: Ports): Stream[] {
  const directions = new Map<string, Direction>();
  const open = (heading: string, reads: boolean, line: number, size?: number): Direction['blocks'][number] => {
    const label = `${/\[id: (\w+)/.exec(heading)?.[1] ?? 'channel'} ${reads ? 'READ' : 'WRITE'}`;
    const [local, remote] = [/\bL:\S*:(\d+)/, /\bR:\S*:(\d+)/].map(
      (pattern) => Number(pattern.exec(heading)?.[1]) || undefined,
    );
    const [from, to] = reads ? [remote, local] : [local, remote];
    const direction = directions.get(label) ?? { label, reads, from, to, blocks: [] };
    const block = { line, size, rows: [], seen: 0 };
    directions.set(label, direction);
    direction.blocks.push(block);
    return block;
  };
  let block: Direction['blocks'][number] | undefined;
  for (const [index, line] of lines.entries()) {
    const row = ROW.exec(line);
    const event = row ? null : EVENT.exec(line.slice(0, 2000));
    const size = event?.[2] ?? event?.[3];
    if (event) block = open(line.slice(0, 2000), event[1] !== 'WRITE', index + 1, size ? Number(size) : undefined);
    if (!row) continue;
    const offset = Number.parseInt(row[1], 16);
    // A table with no heading is from ByteBufUtil.prettyHexDump.
    if (!block || (offset === 0 && block.seen && block.size === undefined)) block = open('', true, index + 1);
    if (offset !== block.seen) throw new Problem(`line ${index + 1}: the dump has a gap or an overlap before this row`);
    const bytes = Buffer.from(row[2].replace(/\s/g, ''), 'hex');
    block.rows.push(bytes);
    block.seen += bytes.length;
  }

  const all = [...directions.values()].filter(({ blocks }) => blocks.some(({ seen }) => seen));
  const chosen = namesPort(ports) ? choose(all, ports) : all.filter(({ reads }) => reads);
  if (!chosen.length) throw new Problem('the log has no READ. For what was written, give the local port as "from".');
  return chosen.map(({ label, blocks }) => {
    const short = blocks.find(({ size, seen }) => (size ?? seen) !== seen);
    if (short)
      throw new Problem(`line ${short.line}: it announces ${short.size} bytes, and its dump has ${short.seen}`);
    return fromSegments(
      blocks.map(({ rows }) => Buffer.concat(rows)),
      label,
    );
  });
}
