//  a + % C 3 % A 9   →   "a é"
//    │ └ one byte each
//    └ a space

import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import type { Expected, Format, Generators, Traits } from '../core/format.ts';
import { bytesOf, toFrame } from '../core/frame.ts';
import { BOM, UNSPECIFIED } from './framing/dialect.ts';
import { around, messages } from './framing/streams.ts';
import { flag } from './option-kinds.ts';
import { FAILS, outcomeOf, thenAnything, thenError, tolerance } from './tolerance.ts';

export interface FormUrlencodedOptions {
  /** An encoder must write exactly what the URL Standard's serializer and Java's `URLEncoder` write. */
  canonical: boolean;
}

const percent = (character: string): string => `%${character.charCodeAt(0).toString(16).padStart(2, '0')}`;

function serialize(message: Buffer): string {
  return message
    .toString('latin1')
    .replace(/[^\w*. -]/g, (character) => percent(character).toUpperCase())
    .replaceAll(' ', '+');
}

/** What the subject does with the `%` that starts `rest`, when two hex digits do not follow. */
function badEscape(rest: string, traits: Traits): string {
  const atEnd = { error: 'reject', emit: 'keep', drop: 'drop' }[traits.unfinished] ?? 'unchecked';
  if (/^%[\da-f]?$/i.test(rest)) return atEnd;
  // Too short for an escape and wrong as well: it depends on which the decoder sees first.
  return rest.length < 3 && atEnd !== traits.badEscape ? 'unchecked' : traits.badEscape;
}

function decodeBytes(input: Buffer, traits: Traits): Expected[] {
  const text = input.toString('latin1');
  const output: number[] = [];
  for (let at = 0; at < text.length; at++) {
    const byte = input[at];
    const rest = text.slice(at, at + 3);
    if (/^%[\da-f]{2}/i.test(rest)) {
      output.push(Number.parseInt(rest.slice(1), 16));
      at += 2;
      continue;
    }
    // No encoder leaves these in a value, and a parser of whole forms or URLs stops at them.
    if (byte <= 0x20 || byte === 0x7f || '&#'.includes(text[at])) return thenAnything(output);
    const value = text[at] === '%' ? badEscape(rest, traits) : byte > 0x7f ? traits.nonAscii : 'keep';
    if (value === 'drop') break;
    if (value === 'unchecked') return thenAnything(output);
    if (value === 'reject') return thenError(output, byte > 0x7f ? 'a byte outside ASCII' : '% without two hex digits');
    output.push(text[at] === '+' ? 0x20 : byte);
  }
  return [{ frame: Buffer.from(output) }];
}

function model(input: Buffer, _options: FormUrlencodedOptions, traits: Traits): Expected[] {
  const [first, ...others] = decodeBytes(input, traits);
  if (traits.content !== 'text' || !('frame' in first)) return [first, ...others];
  const frame = bytesOf(toFrame(first.frame));
  if (!isUtf8(input) || !isUtf8(frame)) return [UNSPECIFIED];
  const strips = traits.bom === 'strip' && frame.subarray(0, 3).equals(BOM);
  return [{ ...first, frame: frame.subarray(strips ? 3 : 0) }, ...others];
}

function readBack(output: Buffer, { canonical }: FormUrlencodedOptions): Buffer | string {
  const text = output.toString('latin1');
  if (/[^\w*.~!'()$,/:;?@%+-]/.test(text)) return 'it has a character that must be escaped';
  if (/%(?![\da-f]{2})/i.test(text)) return 'it has a % without two hex digits';
  const [decoded] = decodeBytes(output, {});
  const content = bytesOf(toFrame('frame' in decoded ? decoded.frame : ''));
  return canonical && serialize(content) !== text ? 'it is not spelled in the canonical way' : content;
}

const AWKWARD = fc
  .array(fc.constantFrom(...'+ %&=#~*/?é€😀', '%20', '%2B', '%25', '41'), { maxLength: 4 })
  .map((parts) => Buffer.from(parts.join('')));

const BAD_ESCAPES = '% %% %4 %z %zz %4z %z4 %-1 %+1 %0x %4% %%41 %u0041 %:0 %0@ %`0 %0G %é é 😀'.split(' ');

function generate(_options: FormUrlencodedOptions, traits: Traits): Generators {
  const spellings = [
    serialize,
    (message: Buffer) => serialize(message).replaceAll('+', '%20'),
    (message: Buffer) => message.toString('latin1').replace(/./gs, percent),
  ];
  const piece = fc
    .tuple(messages({ text: traits.content === 'text', awkward: AWKWARD }), fc.constantFrom(serialize, ...spellings))
    .map(([message, spell]) => spell(message));
  const joined = (parts: string[]): string => parts.join('');
  const valid = fc.array(piece, { minLength: 1, maxLength: 3 }).map(joined);
  return {
    valid,
    boundary: fc.tuple(fc.constantFrom(15, 63, 255).chain(around).map(serialize), piece).map(joined),
    malformed: fc.oneof(
      fc.tuple(piece, fc.constantFrom(...BAD_ESCAPES), piece).map(joined),
      fc.tuple(valid, fc.nat(3)).map(([text, lost]) => text.slice(0, -1 - lost)),
    ),
  };
}

export const formUrlencoded: Format<FormUrlencodedOptions> = {
  name: 'form-urlencoded',
  summary: 'one form value, with + for a space and %XX for a byte',
  output: 'stream',
  options: { canonical: { ...flag(false, "whether the spelling must be the URL Standard's"), role: 'encode' } },
  traits: {
    content: {
      summary: 'a decoded value is bytes or UTF-8 text',
      values: ['bytes', 'text'],
      role: 'decode',
      observe: async (run) => ((await outcomeOf(run, 'a%FEb')) === 'a\xfeb' ? 'bytes' : 'text'),
    },
    bom: {
      summary: 'U+FEFF at the start of text',
      values: ['keep', 'strip'],
      role: 'decode',
      observe: async (run) => ((await outcomeOf(run, '%EF%BB%BFa')) === 'a' ? 'strip' : 'keep'),
    },
    badEscape: tolerance('% without two hex digits', ['%41%zz%42'], { reject: [FAILS], keep: ['A%zzB'] }),
    unfinished: tolerance('an escape that the end of input cuts short', ['%41%', '%41%4'], {
      error: [FAILS, FAILS],
      emit: ['A%', 'A%4'],
      drop: ['A', 'A'],
    }),
    nonAscii: tolerance('unescaped bytes outside ASCII', ['a\xc3\xa9'], { keep: ['a\xc3\xa9'], reject: [FAILS] }),
    input: { summary: 'what an encoder takes', values: ['text', 'bytes'], unprobed: ['bytes'], role: 'encode' },
  },
  model,
  generate,
  probes: () => [Buffer.from('abc+def%21ghi')],
  wire: (message) => Buffer.from(serialize(message)),
  alphabet: () => ['%', '2', '5', '+', '%C3%A9'].map((token) => Buffer.from(token)),
  encoding: {
    model(parts, _options, traits) {
      const frame = Buffer.concat(parts);
      const plainText = isUtf8(frame) && !frame.subarray(0, 3).equals(BOM);
      return plainText || traits.input === 'bytes' ? [{ frame }] : [UNSPECIFIED];
    },
    readBack,
    generate: () => fc.array(messages({ text: false, awkward: AWKWARD }), { maxLength: 4 }),
  },
};
