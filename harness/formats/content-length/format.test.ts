import { expect, test } from 'vitest';
import { checkSubject } from '../../embed/check-subject.ts';

import { contentLength } from './format.ts';

const typed = (charset) => Buffer.from(`Content-Length: 2\r\nContent-Type: a/b; charset=${charset}\r\n\r\n{}`);

test('a frame is due under UTF-8, and under no other charset', () => {
  const first = (charset) => Object.keys(contentLength.model(typed(charset), {}, {})[0])[0];
  expect(['utf-8', 'utf8', '"UTF-8"'].map(first)).toEqual(['frame', 'frame', 'frame']);
  expect(['utf-16', 'latin1'].map(first)).toEqual(['unspecified', 'unspecified']);
});

test('an encoder may write a name in any case, but no other charset', () => {
  const { readBack } = contentLength.encoding;
  expect(String(readBack(Buffer.from('content-length: 2\r\n\r\n{}')))).toBe('Content-Length: 2\r\n\r\n{}');
  expect(readBack(typed('utf-16'))).toContain('UTF-8');
});

/** A reader of the base protocol. With `characters` it counts the length in those, and not in bytes. */
const reader = (characters: boolean) => ({
  name: 'reader',
  format: 'content-length',
  decoder(_, { emit }) {
    let held = Buffer.alloc(0);
    return {
      write(chunk) {
        held = Buffer.concat([held, chunk]);
        for (let blank = held.indexOf('\r\n\r\n'); blank >= 0; blank = held.indexOf('\r\n\r\n')) {
          const [, digits] = /^Content-Length: (\d+)\r?$/m.exec(held.toString('latin1', 0, blank)) ?? [];
          if (!digits) throw new Error('no length');
          const rest = held.subarray(blank + 4);
          const size = characters ? Buffer.byteLength(rest.toString().slice(0, digits)) : Number(digits);
          if (rest.length < Math.max(size, digits)) return;
          emit(rest.subarray(0, size));
          held = rest.subarray(size);
        }
      },
    };
  },
});
const QUICK = { checks: ['vectors'], effort: 0.02 };

test('a right reader passes, and one that counts characters does not', async () => {
  expect((await checkSubject(reader(false), QUICK)).verdict).toBe('pass');
  await expect(checkSubject(reader(true), QUICK)).rejects.toThrow('wrong-output');
});
