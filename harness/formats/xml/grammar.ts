// Well-formed XML. A framer need not notice a breach, and a parser may, so reading stops at the first.
import { isUtf8 } from 'node:buffer';
import type { Expected, Traits } from '../../core/format.ts';
import { UNSPECIFIED } from '../framing/dialect.ts';
import { afterBlanks, type Piece, type Reading, strayResult } from '../framing/json-xml.ts';
import { attributesOf, tagName, tokenAt } from './tokens.ts';

const FOREIGN_CHARACTER = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

export const isXmlText = (bytes: Buffer): boolean => isUtf8(bytes) && !FOREIGN_CHARACTER.test(bytes.toString());

function hasSoundReferences(text: string): boolean {
  return text
    .split('&')
    .slice(1)
    .every((reference) => {
      if (/^(?:lt|gt|amp|quot|apos);/.test(reference)) return true;
      const code = Number(`0${/^#(\d+|x[0-9a-fA-F]+);/.exec(reference)?.[1]}`);
      return code <= 0x10ffff && !FOREIGN_CHARACTER.test(String.fromCodePoint(code));
    });
}

const RESERVED_NAMESPACES = ['http://www.w3.org/XML/1998/namespace', 'http://www.w3.org/2000/xmlns/'];

/** Whether every parser that knows namespaces accepts the attribute, if it declares one. */
function isSoundDeclaration([name, value]: [string, string]): boolean {
  if (name === 'xmlns:xml') return value === RESERVED_NAMESPACES[0];
  if (name === 'xmlns:xmlns') return false;
  if (name !== 'xmlns' && !name.startsWith('xmlns:')) return true;
  // A reference could spell a reserved name, and some parsers trim the value or refuse one that is no URI.
  const isUri = /^[\w:/.~#?=+-]+$/.test(value) && !RESERVED_NAMESPACES.includes(value);
  return isUri || (name === 'xmlns' && value === '');
}

/** Its attributes differ, and its prefixes are bound by it or by one of the `open` tags. */
function isSoundTag(tag: string, open: readonly string[]): boolean {
  const attributes = attributesOf(tag);
  const namespaceOf = (prefix: string): string | undefined => {
    if (prefix === 'xml' || prefix === 'xmlns') return RESERVED_NAMESPACES[prefix === 'xml' ? 0 : 1];
    return [...open, tag].flatMap(attributesOf).findLast(([name]) => name === `xmlns:${prefix}`)?.[1];
  };
  const expanded = (name: string): string | undefined => {
    const [prefix, local] = name.split(':');
    if (local === undefined) return name;
    const namespace = namespaceOf(prefix);
    return namespace && `${namespace} ${local}`;
  };
  const names = attributes.map(([name]) => expanded(name));
  return (
    !/^xmlns(:|$)/.test(tagName(tag)) &&
    ![expanded(tagName(tag)), ...names].includes(undefined) &&
    new Set(names).size === names.length &&
    attributes.every(isSoundDeclaration) &&
    hasSoundReferences(tag)
  );
}

/** The element at `start`, or nothing if it is not well-formed. */
function readElement(text: string, start: number): Piece | undefined {
  const open: string[] = [];
  let depth = 0;
  for (let at = start; at < text.length; ) {
    // A last `<` may still become anything.
    if (at === text.length - 1 && text[at] === '<') break;
    const token = tokenAt(text, at);
    if (!token || token.kind === 'declaration' || token.kind === 'doctype') return undefined;
    if (token.kind === 'text' && (token.text.includes(']]>') || !hasSoundReferences(token.text))) return undefined;
    if (token.kind === 'start') {
      if (!isSoundTag(token.text, open)) return undefined;
      depth = Math.max(depth, open.length + 1);
      if (!token.text.endsWith('/>')) open.push(token.text);
    } else if (token.kind === 'end') {
      const name = tagName(open.pop() ?? '');
      const fits = token.cut ? `</${name}`.startsWith(text.slice(at)) : tagName(token.text) === name;
      if (!fits) return undefined;
    }
    if (token.cut) break;
    at += token.text.length;
    if (open.length === 0) return { start, end: at, depth, due: at };
  }
  return { start, end: text.length, depth, unfinished: true };
}

/** The whole declarations, comments and instructions from `start` on. It stops short of one that is out of place. */
function readProlog(text: string, start: number, traits: Traits): Piece[] {
  const parts: Piece[] = [];
  let doctypeAllowed = traits.doctype === 'prolog';
  for (let at = start; ; at = afterBlanks(text, parts[parts.length - 1].end)) {
    const token = tokenAt(text, at);
    if (!token || token.cut) return parts;
    if (token.kind === 'doctype' && doctypeAllowed) doctypeAllowed = false;
    else if (token.kind === 'declaration' ? at > start : !['comment', 'instruction'].includes(token.kind)) return parts;
    const end = at + token.text.length;
    parts.push({ start: at, end, depth: 0, due: end });
  }
}

export function readXml(input: Buffer, traits: Traits): Reading {
  const text = input.toString('latin1');
  const pieces: Piece[] = [];
  const until = (...rest: Expected[]): Reading => ({ pieces, rest });
  for (let gap = 0, start = afterBlanks(text, 0); start < text.length; start = afterBlanks(text, gap)) {
    if (/[a-z]/.test(text[start])) return until(...strayResult(traits, 'text stands outside any element'));
    const prolog = readProlog(text, start, traits);
    const rootStart = afterBlanks(text, prolog.at(-1)?.end ?? start);
    // Comments and instructions that no root follows may be the end of the last document, or the start of the next.
    const root = tokenAt(text, rootStart)?.kind === 'start' ? readElement(text, rootStart) : undefined;
    if (!root || !isXmlText(input.subarray(start, root.end))) return until(UNSPECIFIED);
    if (prolog.length === 0 || traits.prolog === 'attach') pieces.push({ ...root, start, gap });
    else if (traits.prolog === 'drop') pieces.push({ ...root, lead: start });
    else if (traits.prolog === 'separate') {
      for (const part of [...prolog, root]) {
        pieces.push({ ...part, gap });
        gap = part.end;
      }
    } else return until(UNSPECIFIED);
    gap = root.end;
  }
  return until();
}
