import { visible } from './plain-text.ts';

const LONGEST_TEXT = 600;

/** Text that is no markup, link, mention, issue number or emoji, in a line or in a table. */
export function text(raw: string): string {
  const short = raw.length > LONGEST_TEXT ? `${raw.slice(0, LONGEST_TEXT)}…` : raw;
  return visible(short)
    .replace(
      /[\\`*_[\]|~$!<>&]/g,
      (char) => ({ '<': '&lt;', '>': '&gt;', '&': '&amp;', '|': '&#124;' })[char] ?? `\\${char}`,
    )
    .replace(/@(?=[a-z])|(?<!\w)@|(?<!&)#(?=\d)|:(?=\/\/|[\w+-]+:)|(?<=\bwww)\./gi, '$&&#8288;')
    .replace(/^\s+|^[#+=-]|(?<=^\d+)[.)]/g, (start) => (start.trim() ? `\\${start}` : ''));
}

export const code = (raw: string): string => `<code>${text(raw)}</code>`;

export function table(headings: readonly string[], rows: readonly (readonly string[])[]): string[] {
  return rows.length
    ? [...[headings, headings.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`), '']
    : [];
}
