import { isUtf8 } from 'node:buffer';
import { expect, test } from 'vitest';
import { checkSubject } from '../../embed/check-subject.ts';
import { websocket } from './format.ts';

/** A client's reader of whole inputs. With `eachFragment` it checks UTF-8 in each frame, and not in the message. */
const reader = (eachFragment: boolean) => ({
  name: 'reader',
  format: 'websocket',
  *decode(input) {
    let parts = [];
    for (let rest = input; rest.length > 1; ) {
      const [fin, opcode] = [rest[0] > 127, rest[0] & 127];
      const start = { 126: 4, 127: 10 }[rest[1]] ?? 2;
      if (rest[1] > 127) throw new Error('masked');
      if (rest.length < start) return;
      const size = start === 2 ? rest[1] : Number(`0x${rest.toString('hex', 2, start)}`);
      if (rest.length < start + size) return;
      const payload = rest.subarray(start, start + size);
      rest = rest.subarray(start + size);
      const control = [8, 9, 10].includes(opcode);
      if (control ? !fin || size > 125 : opcode > 2 || (opcode === 0) !== parts.length > 0) throw new Error('header');
      if (opcode === 8 && !isUtf8(payload.subarray(2))) throw new Error('reason');
      if (control) {
        yield Buffer.concat([Buffer.of(opcode), payload]);
        continue;
      }
      parts.push(opcode ? Buffer.of(opcode) : Buffer.of(), payload);
      if (parts[0][0] === 1 && !isUtf8(eachFragment ? payload : Buffer.concat(fin ? parts : [])))
        throw new Error('text');
      if (!fin) continue;
      yield Buffer.concat(parts);
      parts = [];
    }
  },
});
const QUICK = { checks: ['vectors'], effort: 0.02 };

test('a right reader passes, and one that wants whole characters in each fragment does not', async () => {
  expect((await checkSubject(reader(false), QUICK)).verdict).toBe('pass');
  await expect(checkSubject(reader(true), QUICK)).rejects.toThrow('spurious-error');
});

test("an encoder's fragments and keys are its own choice, but its masking and the width of a length are not", () => {
  const read = (hex, masked) => websocket.encoding.readBack(Buffer.from(hex, 'hex'), { masked });
  expect(read('0181010101016080810000000062', true).toString('hex')).toBe('818237fa213d5698');
  expect(read('810161', true)).toBe("a client's frame is not masked");
  expect(read('817e000161', false)).toBe('a length is not written in the fewest bytes');
});
