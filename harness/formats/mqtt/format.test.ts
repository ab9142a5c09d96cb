import { expect, test } from 'vitest';
import { checkSubject } from '../../embed/check-subject.ts';

const NAMES =
  '- connect connack publish puback pubrec pubrel pubcomp subscribe suback unsubscribe unsuback pingreq pingresp disconnect'.split(
    ' ',
  );

function packetOf(first, body) {
  const [type, flags] = [first >> 4, first & 15];
  if (type !== 3) return type > 3 && type < 12 ? [NAMES[type], body.readUInt16BE()] : [NAMES[type]];
  const end = 2 + body.readUInt16BE();
  const identifier = flags & 6 ? body.readUInt16BE(end) : 0;
  return ['publish', flags, identifier, body.subarray(2, end), body.subarray(identifier ? end + 2 : end)];
}

/** A parser of MQTT 3.1.1 that takes a remaining length of up to `widest` bytes. */
const parser = (widest: number) => ({
  name: 'parser',
  format: 'mqtt',
  decoder(_, { emit }) {
    let held = Buffer.alloc(0);
    return {
      write(chunk) {
        held = Buffer.concat([held, chunk]);
        for (;;) {
          let [at, size] = [0, 0];
          do {
            if (++at > widest) throw new Error('malformed length');
            if (at >= held.length) return;
            size += (held[at] & 127) * 128 ** (at - 1);
          } while (held[at] & 128);
          if (held.length <= at + size) return;
          emit(packetOf(held[0], held.subarray(at + 1, at + 1 + size)));
          held = held.subarray(at + 1 + size);
        }
      },
    };
  },
});
const QUICK = { checks: ['vectors'], effort: 0.02 };

test('a right parser passes, and one that takes a length of five bytes does not', async () => {
  expect((await checkSubject(parser(4), QUICK)).verdict).toBe('pass');
  await expect(checkSubject(parser(5), QUICK)).rejects.toThrow('missed-error');
});
