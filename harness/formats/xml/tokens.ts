// The tokens of XML 1.0 that every parser accepts, matched in text that has one character for each byte.
import { matchAt } from '../framing/json-xml.ts';

const S = '[ \\t\\r\\n]';
/** ASCII and Latin-1 letters. The editions of XML disagree about most others. */
const LETTER = '(?:[A-Za-z_]|\\xc3[\\x80-\\x96\\x98-\\xb6\\xb8-\\xbf])';
const LOCAL = `${LETTER}(?:${LETTER}|[0-9.-])*`;
const NAME = `${LOCAL}(?::${LOCAL})?`;
const quoted = (inside: string): string => `(?:"${inside}"|'${inside}')`;
const without = (banned: string): string => `(?:"[^"${banned}]*"|'[^'${banned}]*')`;
const ATTRIBUTE = `${S}+(${NAME})${S}*=${S}*${without('<')}`;
const COMMENT = '<!--[^-]*(?:-[^-]+)*-->';
const INSTRUCTION = `<\\?(?![Xx][Mm][Ll](?:${S}|\\?))${LOCAL}(?:\\?>|${S}[^]*?\\?>)`;
const EXTERNAL = `(?:SYSTEM|PUBLIC${S}+${quoted('[A-Za-z0-9 ./-]*')})${S}+${without('#')}`;
const MARKUP = `<!(?:ENTITY${S}+${LOCAL}${S}+${without('%&')}|ELEMENT${S}+${NAME}${S}+(?:ANY|EMPTY))${S}*>`;
const SUBSET = `\\[(?:${S}|${MARKUP}|${COMMENT}|<\\?(?![Xx][Mm][Ll])${LOCAL}(?:${S}[^?]*)?\\?>)*\\]`;
const setting = (name: string, value: string): string => `(?:${S}+${name}=${quoted(value)})`;

const PATTERNS = Object.entries({
  text: '[^<]+',
  start: `<${NAME}(?:${ATTRIBUTE})*${S}*/?>`,
  end: `</${NAME}${S}*>`,
  comment: COMMENT,
  instruction: INSTRUCTION,
  cdata: '<!\\[CDATA\\[[^]*?\\]\\]>',
  declaration: `<\\?xml${setting('version', '1\\.0')}${setting('encoding', '(?:UTF|utf)-8')}?${setting('standalone', '(?:yes|no)')}?${S}*\\?>`,
  doctype: `<!DOCTYPE${S}+${NAME}(?:${S}+${EXTERNAL})?${S}*(?:${SUBSET}${S}*)?>`,
}).map(([kind, source]) => ({ kind, pattern: new RegExp(source, 'y') }));

/** A token is cut short, and not broken, if one of these completes it. */
const ENDINGS = ['>', 'a>', '">', "'>", '"">', '="">', '->', '-->', '--->', '---->', '?>', 'a?>', ']]>'].concat(
  Array.from('CDATA[', (_, index) => `${'CDATA['.slice(index)}]]>`),
);

export interface Token {
  kind: string;
  /** The whole token. One that is cut short has been given an ending. */
  text: string;
  cut: boolean;
}

export function tokenAt(text: string, at: number): Token | undefined {
  for (const ending of ['', ...ENDINGS]) {
    for (const { kind, pattern } of PATTERNS) {
      const found = matchAt(pattern, text + ending, at);
      if (found !== undefined) return { kind, text: found, cut: ending !== '' };
    }
  }
  return undefined;
}

export const tagName = (tag: string): string => /^<\/?([^ \t\r\n/>]+)/.exec(tag)?.[1] ?? '';

export const attributesOf = (tag: string): [name: string, value: string][] =>
  Array.from(tag.matchAll(new RegExp(ATTRIBUTE, 'g')), ([text, name]) => [
    name,
    text.slice(text.search(/["']/) + 1, -1),
  ]);
