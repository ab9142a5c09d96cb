import { describe, expect, test } from 'vitest';
import { prepare } from '../../core/expectation.ts';
import { toFrame } from '../../core/frame.ts';
import { judge } from '../../oracles/judge.ts';
import { acme, acmeDecoder, acmeFrame } from './fixtures/acme.ts';
import { describedFormat } from './format.ts';

const { checkSubject } = await import('../../../dist/harness/index.js');

async function findingsOf(subject, options = {}) {
  const result = await checkSubject(
    { name: 'a', ...subject },
    { checks: ['properties'], effort: 0.03, ...options },
  ).catch((error) => error.result ?? Promise.reject(error));
  return result.findings.map(({ kind, summary }) => `${kind}: ${summary}`);
}

/** The faults on the fixed inputs alone, which are quicker to find than findings are to shrink. */
function faultsOf(description, decoder, traits = {}) {
  const format = describedFormat(description);
  return [...format.fixedInputs({})].flatMap((input) => {
    const events = [];
    try {
      decoder({}, { emit: (frame) => events.push({ frame: toFrame(frame), after: 0 }) }).write(input);
    } catch ({ code = 'any', message }) {
      events.push({ error: code, message, after: 0 });
    }
    const fault = judge(prepare(format.model(input, {}, traits), { joined: false, stops: true }), { events }, [
      input.length,
    ]);
    return fault ? `${fault.kind}: ${fault.summary}` : [];
  });
}

const quirky = (quirk) => (_, context) => acmeDecoder(quirk, context);
const decoding = (quirk, { format = acme, traits } = {}) => faultsOf(format, quirky(quirk), traits);

describe('decoders', () => {
  test.each(['rejects at once', 'checks when whole', 'plain errors', 'reports truncation', 'text'])(
    'one that is right passes: %s',
    async (quirk) => expect(await findingsOf({ format: acme, decoder: quirky(quirk) })).toEqual([]),
  );

  test('a run tries the fixed inputs, whatever its effort', async () => {
    expect(await findingsOf({ format: acme, decoder: quirky('max too high') })).toEqual([
      expect.stringContaining('over its max'),
    ]);
  });

  test.each([
    ['half the magic', /"magic" is not its constant/],
    ['type 0', /"type" is none of its values/],
    ['type 4', /"type" is none of its values/],
    ['max too low', /^spurious-error/],
    ['max too high', /"length" is over its max/],
    ['signed length', /^spurious-error/],
    ['skips a CRC byte', /"crc" is not the right checksum/],
    ['hunts', /^missed-error/],
  ])('one that is broken is caught: %s', (quirk, finding) => {
    expect(decoding(quirk)).toContainEqual(expect.stringMatching(finding));
  });

  test.each([
    ['hunts', 'hunt', true],
    ['hunts', 'drop', true],
    ['hunts, with no CRC', 'drop', false],
    ['hunts too far', 'hunt', false],
  ])('one that %s, under badFrames: %s', (quirk, badFrames, passes) => {
    expect(decoding(quirk, { traits: { badFrames } }).length === 0).toBe(passes);
  });

  test('a list of fields is compared as an object', () => {
    expect(decoding('objects', { format: { ...acme, emit: ['type', 'body'] } })).toEqual([]);
    expect(decoding('objects', { format: { ...acme, emit: ['type', 'length', 'body'] } })).not.toEqual([]);
  });

  test('samples beside a description are tried', async () => {
    const secret = Buffer.from('open sesame');
    const decoder = (_, { emit }) => acmeDecoder('', { emit: (body) => emit(body.equals(secret) ? 'x' : body) });
    expect(await findingsOf({ format: acme, decoder }, { checks: ['segmentation'] })).toEqual([]);
    const found = await findingsOf(
      { format: acme, decoder, samples: [acmeFrame(1, secret)] },
      { checks: ['segmentation'] },
    );
    expect(found).toEqual([expect.stringMatching(/^wrong-output/)]);
  });
});

describe('encoders', () => {
  const objects = { ...acme, emit: ['type', 'body'] };
  const pascal = { name: 'p', emit: 'body', fields: [{ name: 'n', int: 'u8', sizeOf: 'body' }, { name: 'body' }] };
  const prefixed = (body) => Buffer.concat([Buffer.of(body.length), body]);
  test.each([
    ['chooses the fields that are not emitted', acme, (body) => acmeFrame(3, body), true],
    ['writes a type that is not allowed', acme, (body) => acmeFrame(4, body), false],
    ['loses a high byte of the length', acme, (body) => acmeFrame(1, body).fill(0, 4, 5), false],
    ['takes objects', objects, ({ type, body }) => acmeFrame(type, body), true],
    ['changes a field of its objects', objects, ({ type, body }) => acmeFrame(Math.min(type, 2), body), false],
    ['lets its length wrap', pascal, prefixed, false],
    [
      'refuses what its length cannot hold',
      pascal,
      (body) => (body.length > 255 ? Promise.reject(new Error('long')) : prefixed(body)),
      true,
    ],
  ])('one that %s', async (_, format, encode, passes) => {
    expect((await findingsOf({ format, encode })).length === 0).toBe(passes);
  });
});

/** `take` gives [frame, size], or nothing while the frame is incomplete. */
const framer =
  (take) =>
  (_, { emit }) => {
    let held = Buffer.alloc(0);
    return {
      write(chunk) {
        held = Buffer.concat([held, chunk]);
        for (let next = take(held); next; next = take(held)) {
          if (next[0] !== undefined) emit(next[0]);
          held = held.subarray(next[1]);
        }
      },
    };
  };
const need = (condition) => {
  if (!condition) throw new Error('bad frame');
};
const body = { name: 'body' };

const netstring = (digits) => (held) => {
  const colon = held.indexOf(':');
  if (colon < 0) return;
  const text = held.toString('latin1', 0, colon);
  need(digits.test(text));
  const end = colon + 1 + Number(text);
  if (held.length <= end) return;
  need(held[end] === 44);
  return [held.subarray(colon + 1, end), end + 1];
};

const varint = (base) => (held) => {
  const last = held.findIndex((byte) => byte < 128);
  const size = held
    .subarray(0, last + 1)
    .reduceRight((sum, byte, index) => sum * (index ? base : 128) + (byte & 127), 0);
  if (last >= 0 && held.length > last + size) return [held.subarray(last + 1, last + 1 + size), last + 1 + size];
};

const bits = (mask) => (held) => {
  if (held.length < 2) return;
  const size = held.readUInt16BE() & 0xfff;
  need((held[0] & mask) >> 4 === 1 && size >= 2);
  if (held.length >= size) return [held.subarray(2, size), size];
};

const line = (most) => (held) => {
  const end = held.indexOf('\r\n', 2);
  need(end - 2 <= most);
  if (end >= 0) return [held.subarray(2, end), end + 2];
};

const flagged = (flag, unstuff) => (held) => {
  const end = held.indexOf(flag);
  if (end <= 0) return end === 0 ? [undefined, 1] : undefined;
  const frame = Buffer.from(unstuff(held.toString('latin1', 0, end)), 'latin1');
  need(frame.length > 0 && frame.reduce((sum, byte) => sum ^ byte) === 0);
  return [frame.subarray(0, -1), end + 1];
};

const uncobs = (full) => (text) => {
  let plain = '';
  for (let at = 0, code = 0; at < text.length; at += code) {
    code = text.charCodeAt(at);
    need(at + code <= text.length);
    plain += text.slice(at + 1, at + code) + (code < full && at + code < text.length ? '\0' : '');
  }
  return plain;
};

const checked = [body, { name: 'check', int: 'u8', checksum: 'xor' }];
const unhdlc = (pattern) => (text) => text.replace(pattern, (_, code) => String.fromCharCode(code.charCodeAt(0) ^ 32));
const wide = (read) => (held) => (held.length >= 8 ? [{ id: read(held.readBigInt64LE()) }, 8] : undefined);

test.each([
  {
    rule: 'a decimal length',
    fields: [{ name: 'n', int: 'decimal', until: ':', sizeOf: 'body' }, body, { name: 'end', text: ',' }],
    right: [netstring(/^\d+$/), netstring(/^(0|[1-9]\d*)$/)],
    broken: [netstring(/^\+?\d+$/), netstring(/^\d{1,4}$/)],
  },
  {
    rule: 'a varint',
    fields: [{ name: 'n', int: 'varint', sizeOf: 'body' }, body],
    right: [varint(128)],
    broken: [varint(127)],
  },
  {
    rule: 'bit fields',
    fields: [
      {
        name: 'head',
        int: 'u16be',
        bits: [
          { name: 'version', width: 4, values: [1] },
          { name: 'n', width: 12, sizeOf: ['head', 'body'] },
        ],
      },
      body,
    ],
    right: [bits(0xf0)],
    broken: [bits(0x70)],
  },
  {
    rule: 'fixed and terminated fields',
    fields: [
      { name: 'id', size: 2 },
      { name: 'body', until: '\r\n', max: 500 },
    ],
    right: [line(500)],
    broken: [line(499), line(501)],
  },
  {
    rule: '64 bits',
    emit: ['id'],
    fields: [{ name: 'id', int: 'i64le' }],
    right: [wide((id) => id), wide((id) => (BigInt(Number(id)) === id ? Number(id) : id))],
    broken: [wide(Number)],
  },
  {
    rule: 'SLIP',
    escape: 'slip',
    fields: checked,
    right: [flagged(0xc0, (text) => text.replaceAll('\xdb\xdc', '\xc0').replaceAll('\xdb\xdd', '\xdb'))],
    broken: [flagged(0xc0, (text) => text.replaceAll('\xdb\xdd', '\xdb').replaceAll('\xdb\xdc', '\xc0'))],
  },
  {
    rule: 'HDLC',
    escape: 'hdlc',
    fields: checked,
    right: [flagged(0x7e, unhdlc(/}(.)/gs))],
    broken: [flagged(0x7e, unhdlc(/}(\^)/g))],
  },
  {
    rule: 'COBS',
    escape: 'cobs',
    fields: checked,
    right: [flagged(0, uncobs(255))],
    broken: [flagged(0, uncobs(256))],
  },
])('$rule: right decoders pass, and broken ones are caught', ({ rule, right, broken, ...rest }) => {
  const format = { name: rule, emit: 'body', ...rest };
  for (const take of right) expect(faultsOf(format, framer(take))).toEqual([]);
  for (const take of broken) expect(faultsOf(format, framer(take))).not.toEqual([]);
});
