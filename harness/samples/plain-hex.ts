// Hex as people type it, or paste it from code.
import { Problem, sketch } from '../core/problem.ts';

/** Line breaks are kept, so that errors name the right line. */
export const withoutComments = (text: string): string =>
  text.replace(/\/\*[\s\S]*?(?:\*\/|$)|(?:\/\/|#).*/g, (comment) => ` ${comment.replace(/[^\n]+/g, '')}`);

/** What stands around and between bytes. */
const PUNCTUATION =
  /<Buffer\b|\(byte\)|\bb(?=['"]\\x)|[\s,:;|_+"'`[\](){}<>\u200b\ufeff]|(?<=[0-9a-f])[-.](?=[0-9a-f]{2})/gi;

function digitsOf(word: string): string {
  const marked = /^(?:0x|\$)([0-9a-f]+)$|^([0-9a-f]+)h$/i.exec(word);
  const digits = marked ? (marked[1] ?? marked[2]).padStart(2, '0') : word.replace(/^(?:\\x|%)([0-9a-f]{2})$/i, '$1');
  if (/[^0-9a-f]/i.test(digits)) throw new Problem(`${sketch(word)} is not hex`);
  if (digits.length % 2) throw new Problem(`${sketch(word)} has an odd number of hex digits`);
  return digits;
}

/** `text` has no comments, and starts on line `firstLine`. */
export function plainHex(text: string, firstLine = 1): Buffer {
  const digits = text.split('\n').map((line, index) => {
    try {
      const words = line.replace(PUNCTUATION, ' ').split(/ |(?=\\x|0x|%)/i);
      return words.map((word) => word && digitsOf(word)).join('');
    } catch (error) {
      throw error instanceof Problem ? new Problem(`line ${firstLine + index}: ${error.message}`) : error;
    }
  });
  return Buffer.from(digits.join(''), 'hex');
}
