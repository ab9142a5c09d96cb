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
  /** Its bytes if each group of digits is a little-endian word, as `xxd -e` writes it. */
  swapped: Buffer;
  /** The byte order of its groups, if the row shows it. `open`: they are words of xxd, which may have either. */
  order?: 'big' | 'little' | 'open';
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

type Reading = (group: string) => Buffer;

const bigEndian: Reading = (group) => Buffer.from(group, 'hex');
const littleEndian: Reading = (group) => bigEndian(group).reverse();
/** As `xxd -b` writes a byte. */
const binary: Reading = (group) => (/^[01]{8}$/.test(group) ? Buffer.of(Number.parseInt(group, 2)) : bigEndian(group));

/** A last word that is not full stands to the right in a little-endian dump, and to the left in any other. */
function orderByLayout(groups: readonly { gap: string; digits: string }[], ofXxd: boolean): Row['order'] {
  const [first, last] = [groups[0], groups[groups.length - 1]];
  if (!ofXxd) return undefined;
  const missing = first.digits.length - last.digits.length;
  if (missing > 0) return last.gap.length > missing ? 'little' : 'big';
  if (groups.length === 1 && first.gap.length > 2) return 'little';
  return [8, 16, 32].includes(first.digits.length) ? 'open' : undefined;
}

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

  const ofXxd = colon !== '' && offset.length >= 7;
  for (const read of [bigEndian, littleEndian, binary]) {
    const all = groups.map(({ digits }) => read(digits));
    let size = 0;
    for (const [index, { end }] of groups.entries()) {
      size += all[index].length;
      const text = rest.slice(end);
      if (text.trim().length > 2 * size + 2 || !shows(text, Buffer.concat(all, size))) continue;
      const ambiguous = groups[index + 1]?.gap === ' ' && groups.at(-1)?.end === rest.length;
      const bytes = Buffer.concat(all, size);
      const own = groups.slice(0, index + 1);
      const swapped = read === binary ? bytes : Buffer.concat(own.map(({ digits }) => littleEndian(digits)));
      const byText = read === littleEndian ? 'little' : shows(text, swapped) ? undefined : 'big';
      const order = read === binary ? undefined : (byText ?? orderByLayout(own, ofXxd));
      return { ...row, bytes, swapped, order, confirmed: true, ambiguous };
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
    swapped: Buffer.concat(hex.map(({ digits }) => littleEndian(digits))),
    order: orderByLayout(hex, ofXxd),
    confirmed: false,
    ambiguous: false,
  };
}
