// One row of a dump: an offset, bytes in hex, and perhaps the same bytes as text.
//   00000010: 6869 0a        hi.          xxd
//   00000010  68 69 0a      |hi.|         hexdump -C
//   0010   68 69 0a          hi.          Wireshark

export interface Row {
  indent: number;
  offset: number;
  bytes: Buffer;
  /** A full row of its dump has 16 bytes. Only xxd has other widths. */
  wide: boolean;
  /** Its text column shows these bytes. */
  confirmed: boolean;
  /** Its offset stands apart, as a first group of plain hex would not. */
  marked: boolean;
  /** The spaces that would tell its hex from its text are gone, and both readings fit. */
  ambiguous: boolean;
}

/** `xxd -c 256` writes about 1,000 characters. */
const LONGEST_ROW = 3000;

/** Tools differ in the spaces that they add, and in what stands for a byte that is not printable. */
function shows(text: string, bytes: Buffer): boolean {
  const shown = bytes.filter((byte) => byte !== 0x20);
  const fits = (characters: string): boolean =>
    characters.length === shown.length &&
    shown.every((byte, index) =>
      byte > 0x20 && byte < 0x7f ? characters.charCodeAt(index) === byte : /[^!--/-~]/.test(characters[index]),
    );
  const characters = text.replace(/\s/g, '');
  return (
    characters !== '' && (fits(characters) || (/^(\|.*\||>.*<)$/.test(characters) && fits(characters.slice(1, -1))))
  );
}

/** Ways to read a group of digits: as it stands, and as `xxd -e` and `xxd -b` write it. */
const READINGS: ((group: string) => Buffer)[] = [
  (group) => Buffer.from(group, 'hex'),
  (group) => Buffer.from(group, 'hex').reverse(),
  (group) => (/^[01]{8}$/.test(group) ? Buffer.of(Number.parseInt(group, 2)) : Buffer.from(group, 'hex')),
];

export function rowOf(line: string): Row | undefined {
  const head = line.length <= LONGEST_ROW && /^(\s*)(?:0x)?([0-9a-f]{4,16})(:?)(?=\s)/i.exec(line);
  if (!head) return undefined;
  const [{ length }, indent, offset, colon] = head;
  const rest = line.slice(length).trimEnd();
  const pattern = colon ? /(\s+)((?:[0-9a-f]{2})+)(?=\s|$)/giy : /(\s+)([0-9a-f]{2})(?=\s|$)/giy;
  const groups = Array.from(rest.matchAll(pattern), ({ 0: all, 1: gap, 2: digits, index }) => ({
    gap,
    digits,
    end: index + all.length,
  }));
  if (!groups.length) return undefined;
  const row = {
    indent: indent.length,
    wide: !colon,
    offset: Number.parseInt(offset, 16),
    marked: colon !== '' || groups[0].gap !== ' ',
  };

  for (const read of READINGS) {
    const all = groups.map(({ digits }) => read(digits));
    let size = 0;
    for (const [index, { end }] of groups.entries()) {
      size += all[index].length;
      const text = rest.slice(end);
      if (text.trim().length > 2 * size + 2 || !shows(text, Buffer.concat(all, size))) continue;
      const ambiguous = groups[index + 1]?.gap === ' ' && groups.at(-1)?.end === rest.length;
      return { ...row, bytes: Buffer.concat(all, size), confirmed: true, ambiguous };
    }
  }
  // There is no text, or it was edited. The hex ends at the first gap that is wider than those within it.
  const isWide = ({ gap }: { gap: string }, index: number): boolean =>
    index > 0 && gap.replace('\t', '   ').length > (index === 8 && groups[0].digits.length === 2 && !colon ? 2 : 1);
  const hex = groups.slice(0, groups.some(isWide) ? groups.findIndex(isWide) : undefined);
  if (/^ [^\s|#/]/.test(rest.slice(hex[hex.length - 1].end))) return undefined;
  return {
    ...row,
    bytes: Buffer.from(hex.map(({ digits }) => digits).join(''), 'hex'),
    confirmed: false,
    ambiguous: false,
  };
}
