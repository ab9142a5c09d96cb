import { expect, test } from 'vitest';
import { checkSubject } from '../../embed/check-subject.ts';
import { multipart } from './format.ts';

/** A reader of whole forms. With `trims` it takes every line break at the end of a part for the delimiter's. */
const reader = (trims: boolean) => ({
  name: 'reader',
  format: 'multipart',
  decode(input) {
    const [, ...parts] = `\r\n${input.toString('latin1')}`.split('\r\n--b');
    if (!parts.pop()?.startsWith('--')) throw new Error('not closed');
    return parts.map((part) => {
      const [, header, content] = /^(.*?)\r\n\r\n(.*)$/s.exec(part) ?? [];
      const given = Array.from(header?.matchAll(/; ?(\w+)=(?:"(.*?)"|([\w.]+))/g) ?? []);
      const { name, filename = '' } = Object.fromEntries(given.map(([, key, text, word]) => [key, text ?? word]));
      return Buffer.from(`${name}\n${filename}\n${trims ? content?.replace(/[\r\n]+$/, '') : content}`, 'latin1');
    });
  },
});
const QUICK = { checks: ['vectors'], effort: 0.02 };

test('a right reader passes, and one that trims line breaks from content does not', async () => {
  expect((await checkSubject(reader(false), QUICK)).verdict).toBe('pass');
  await expect(checkSubject(reader(true), QUICK)).rejects.toThrow('wrong-output');
});

test.each([
  ['Content-Type: text/plain; charset=ISO-8859-1', 'hi', '\r\n\r\nhi\r\n'],
  [
    'content-length: 2\r\ncontent-type: text/plain; charset="UTF-8"\r\ncontent-transfer-encoding: binary',
    'hi',
    '\r\n\r\nhi\r\n',
  ],
  ['Content-Transfer-Encoding: quoted-printable', '=E2=82=\r\n=AC1', '\r\n\r\n€1\r\n'],
  ['Content-Transfer-Encoding: BASE64', 'aGk=', '\r\n\r\nhi\r\n'],
  ['Content-Transfer-Encoding: 7bit', 'é', 'not in the transfer encoding'],
  ['Content-Length: 3', 'hi', 'not its length'],
  ['X-Note: a', 'hi', 'x-note, which RFC 7578 forbids'],
])("an encoder's part with %j", (field, content, outcome) => {
  const form = `--b\r\nContent-Disposition: form-data; name="a"\r\n${field}\r\n\r\n${content}\r\n--b--`;
  expect(String(multipart.encoding.readBack(Buffer.from(form), { boundary: 'b' }))).toContain(outcome);
});

test('an encoder may add a type, but must close its form', () => {
  const read = (text) => multipart.encoding.readBack(Buffer.from(text), { boundary: 'b' }).toString();
  const start = '--b\r\nContent-Disposition: form-data; name="a"\r\n';
  expect(read(`${start}Content-Type: text/html\r\n\r\nhi\r\n--b--`)).toBe(`${start}\r\nhi\r\n--b--\r\n`);
  expect(read(`${start}\r\nhi\r\n`)).toBe('it has no closing boundary');
});
