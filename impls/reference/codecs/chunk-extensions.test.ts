import { checkSubject } from 'framecheck';
import { HttpChunkedDecoder, toPush } from 'framecheck/reference';
import { expect, test } from 'vitest';
import packages from '../../npm/http-chunked.ts';

function decoded(line: string): string {
  const seen = [];
  const codec = toPush(new HttpChunkedDecoder(), {
    emit: (data) => seen.push(data.toString('utf8')),
    fail: (error) => seen.push(error.code),
  });
  codec.write(`${line}\r\na\r\n0\r\n\r\n`);
  return seen.join();
}

test.each(['1;a', '1;a=b;c', '1 ; a = "b\\";" ;c', '1;a=""'])('%s is within the grammar', (line) => {
  expect(decoded(line)).toBe('a');
});

test.each(['1;', '1;a="', '1;a=', '1;=b', '1;a b', '1;a="b"c', '1;a;;b'])('%s is corrupt', (line) => {
  expect(decoded(line)).toBe('corrupt');
});

test('a decoder that claims to check extensions, and skips them, is caught', async () => {
  const skipping = { ...packages[1], traits: { extensions: 'checked' } };
  await expect(checkSubject(skipping, { checks: ['vectors'] })).rejects.toThrow(
    /chunk extension is malformed|extension-/,
  );
});
