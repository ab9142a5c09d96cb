// Dumps whose rows start with an offset: xxd, hexdump -C, od and Wireshark.
import { repeat } from '../core/bytes.ts';
import { at, Problem, sketch } from '../core/problem.ts';
import { type Row, rowOf } from './dump-row.ts';
import { checkSize, type Ports } from './stream.ts';

/** What one side sent. Follow Stream indents the rows of the second. */
export interface Side extends Ports {
  segments: Buffer[];
}

/** Comments, the command that made the dump, and the headings of Wireshark and tshark. */
const HEADING = /^\s*(?:$|#|\/\/|\$ |={8}|Follow:|Filter:|Node \d:|Frame \(\d+ bytes\))/;

const REMAKE = 'Make it with "hexdump -C", "xxd" or "od -Ax -tx1".';

/** Whether these are the first two lines of `od` or `hexdump` with words of two bytes or more, in any radix. */
function showsWords(first: string, second: string): boolean {
  const [, offset, words] = /^([0-9a-f]{6,8})((?: +[0-9a-f]{4,22})+)(?:\s+>.*<)?\s*$/.exec(first) ?? [];
  if (!offset || new Set(words.match(/\w+/g)?.map(({ length }) => length)).size > 1) return false;
  if (offset === '0000000' || second.trim() === '*') return true;
  const [next, ...more] = second.trim().split(/\s+/);
  const step = Number.parseInt(next, 16) - Number.parseInt(offset, 16);
  return next.length === offset.length && (more.length ? step === 16 : step > 0 && step <= 16);
}

export function isOffsetDump(lines: readonly string[]): boolean {
  const [first = '', second = ''] = lines.filter((line) => !HEADING.test(line));
  if (showsWords(first, second))
    throw new Problem(`this dump shows words, whose byte order is that of the machine that made it. ${REMAKE}`);
  const row = rowOf(first);
  if (!row) return false;
  const end = row.offset + row.bytes.length;
  const continues = rowOf(second)?.offset === end && (row.marked || row.bytes.length === 16);
  // od ends with the offset past its last byte.
  const ends = /^[0-9a-f]{6,8}\s*$/.test(second) && first.indexOf(' ') === second.trim().length;
  if (continues || (ends && Number.parseInt(second, 16) === end)) return true;
  if (/^[0-7]{7} /.test(first) && second) throw new Problem(`the offsets of this dump may be octal. ${REMAKE}`);
  return (row.confirmed && !row.ambiguous) || (row.offset === 0 && row.marked) || second.trim() === '*';
}

/** One row that shows the byte order settles it for all. */
function inOneOrder(rows: readonly (Row | undefined)[]): readonly (Row | undefined)[] {
  const orders = new Set(rows.map((row) => row?.order));
  if (orders.has('little') && orders.has('big')) throw new Problem(`its rows differ in their byte order. ${REMAKE}`);
  if (orders.has('little')) return rows.map((row) => row && { ...row, bytes: row.swapped });
  if (!orders.has('big') && rows.some((row) => row?.order === 'open' && !row.bytes.equals(row.swapped)))
    throw new Problem(`nothing shows the byte order of its words, which "xxd -e" writes little-endian. ${REMAKE}`);
  return rows;
}

class SideReader {
  readonly #segments: Buffer[][] = [];
  #last: Row | undefined;
  #next = 0;
  #size = 0;
  #widest = 0;
  /** A `*` stands for repeats of the last row, up to the next offset. */
  starred = false;

  #append(bytes: Buffer): void {
    this.#size += bytes.length;
    checkSize(this.#size);
    this.#segments[this.#segments.length - 1].push(bytes);
    this.#next += bytes.length;
  }

  reach(offset: number): void {
    const unit = this.#last?.bytes;
    const missing = offset - this.#next;
    if (this.starred && unit && missing > 0 && missing % unit.length === 0) {
      checkSize(this.#size + missing);
      this.#append(repeat(unit, missing / unit.length));
    }
    this.starred = false;
    if (offset !== this.#next)
      throw new Problem(
        `the dump has a gap or an overlap: offset ${offset.toString(16)} stands where ${this.#next.toString(16)} is due`,
      );
  }

  /** `interrupted`: the other side has spoken since this one's last row. */
  add(row: Row, interrupted: boolean): void {
    const last = this.#last;
    if (!last || row.offset === 0) this.#next = row.offset;
    this.reach(row.offset);
    // Each packet starts a new row, so a short row is the end of one.
    const width = Math.max(this.#widest, row.bytes.length);
    const wasShort = last && (last.bytes.length < width || (last.wide && last.bytes.length < 16));
    if (!last || row.offset === 0 || interrupted || wasShort) this.#segments.push([]);
    this.#append(row.bytes);
    this.#last = row;
    this.#widest = width;
  }

  get segments(): Buffer[] {
    return this.#segments.map((rows) => Buffer.concat(rows));
  }
}

export function offsetDump(lines: readonly string[]): Side[] {
  const rows = inOneOrder(lines.map((line) => (HEADING.test(line) ? undefined : rowOf(line))));
  const hasText = rows.some((row) => row?.confirmed && !row.ambiguous);
  const readers = new Map<number, SideReader>();
  let current: SideReader | undefined;
  for (const [index, line] of lines.entries()) {
    if (HEADING.test(line)) continue;
    at(`line ${index + 1}`, () => {
      const row = rows[index];
      if (row?.ambiguous && !hasText)
        throw new Problem('its last digits could be hex or a text column. Keep the spaces of the dump.');
      if (row) {
        // Only a row at offset 0 can open a side. Otherwise the indent is an accident of pasting.
        const reader = readers.get(row.indent) ?? (row.offset === 0 ? undefined : current) ?? new SideReader();
        readers.set(row.indent, reader);
        reader.add(row, reader !== current);
        current = reader;
      } else if (current && line.trim() === '*') current.starred = true;
      else if (current && /^[0-9a-f]{6,16}$/i.test(line.trim())) current.reach(Number.parseInt(line, 16));
      else throw new Problem(`${sketch(line.trim())} is not a row of the dump`);
    });
  }
  if (current?.starred) throw new Problem('the dump is truncated: no offset follows its last "*"');

  const nodes = lines.flatMap((line) => /^Node \d: .*:(\d+)\s*$/.exec(line)?.[1] ?? []).map(Number);
  return [...new Set(readers.values())].map((reader) => {
    const side = readers.get(0) === reader ? 0 : 1;
    return { from: nodes[side], to: nodes[1 - side], segments: reader.segments };
  });
}
