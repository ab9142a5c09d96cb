import { expect, test } from 'vitest';
import { checkSubject } from '../../embed/check-subject.ts';

const SHORT = Symbol('more input is needed');

/** A parser of RESP2. With `searches` it ends a bulk string at the next CRLF, whatever its length. */
const parser = (searches: boolean) => ({
  name: 'parser',
  format: 'resp',
  decoder(_, { emit }) {
    let held = Buffer.alloc(0);
    let at = 0;
    function upTo(end) {
      if (end < 0 || end + 2 > held.length) throw SHORT;
      const bytes = held.subarray(at, end);
      at = end + 2;
      return bytes;
    }
    function value() {
      const line = upTo(held.indexOf('\r\n', at));
      const [type, rest] = [line.toString('latin1', 0, 1), line.subarray(1)];
      if (type === '+' || type === '-') return [type === '+' ? 'string' : 'error', rest];
      if (!/^[:$*][+-]?\d+$/.test(line.toString())) throw new Error('malformed');
      if (type === ':') return ['number', BigInt(rest.toString())];
      const size = Number(rest.toString());
      if (size < 0) return ['null'];
      if (type === '$') return ['string', upTo(searches ? held.indexOf('\r\n', at) : at + size)];
      const list = ['list'];
      while (list.length <= size) list.push(value());
      return list;
    }
    return {
      write(chunk) {
        try {
          for (held = Buffer.concat([held, chunk]), at = 0; ; held = held.subarray(at), at = 0) emit(value());
        } catch (error) {
          if (error !== SHORT) throw error;
        }
      },
    };
  },
});
const QUICK = { checks: ['vectors'], effort: 0.02 };

test('a right parser passes, and one that searches for the end of a bulk string does not', async () => {
  expect((await checkSubject(parser(false), QUICK)).verdict).toBe('pass');
  await expect(checkSubject(parser(true), QUICK)).rejects.toThrow('wrong-output');
});
