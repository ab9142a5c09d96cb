import { expect, test } from 'vitest';
import { isFrame, prepare } from './expectation.ts';
import { matchesWritten, toFrame, valueIn } from './frame.ts';
import { showValue } from './show-value.ts';
import { snapshot } from './snapshot.ts';
import { readExpected, storeExpected } from './stored-case.ts';

const canonical = (value) => snapshot(value).$json;

class Secret {
  #body;
  constructor(body) {
    this.#body = body;
  }
  send(socket) {
    socket.write(this.#body);
  }
}
class Packet {
  #body;
  constructor(body) {
    this.#body = body;
  }
  get body() {
    return this.#body;
  }
}
class Ping {}
class Pong {}
const unlisted = (value) => Object.defineProperty({}, 'id', { value });

test.each([
  ['key order', { a: 1, b: 2 }, { b: 2, a: 1 }],
  ['the kind of byte array', [Buffer.of(1, 2)], [Uint8Array.of(0, 1, 2).subarray(1)]],
  ['the cuts in a list of buffers', new Set([Buffer.of(1), Buffer.of(2)]), Buffer.of(1, 2)],
  ['an undefined field', { a: undefined }, {}],
])('ignores %s', (_, one, other) => {
  expect(canonical(one)).toBe(canonical(other));
});

test.each([
  [1, '1'],
  [1, 1n],
  [new Packet(1), new Packet(2)],
  [new Ping(), new Pong()],
  [unlisted(1), unlisted(2)],
  [{ [Symbol.for('id')]: 1 }, { [Symbol.for('id')]: 2 }],
  [{ $hex: '61' }, Buffer.from('a')],
  [Number.NaN, null],
  [[], {}],
  [{ a: null }, {}],
  [{ 'a: 1, b': 2 }, { a: 1, b: 2 }],
  [new Map([['a', 1]]), new Map([['a', 2]])],
  [new Date(1), new Date(2)],
  [new Error('a'), new Error('b')],
  [[Buffer.of(1), Buffer.of(2)], [Buffer.of(1, 2)]],
])('tells %o from %o', (one, other) => {
  expect(canonical(one)).not.toBe(canonical(other));
});

test('survives a cycle', () => {
  const node = { id: 1 };
  node.self = node;
  expect(showValue(snapshot(node))).toBe('{id: 1, self: <cycle>}');
});

test.each([
  [{ body: Promise.resolve(1) }, 'the field "body" is a promise'],
  [{ part: { read: () => 1 } }, 'the field "part.read" is a function'],
  [new Blob(['a']), 'it is a Blob'],
  [new Secret(1), 'it is a Secret whose content is private'],
  [new Packet(1), undefined],
])('says what it cannot read of %o', (value, opaque) => {
  expect(snapshot(value).opaque).toBe(opaque);
});

test('a value comes back from its snapshot, also through a file', () => {
  const value = { id: 2n ** 63n, body: Buffer.of(0xff), at: new Date(5), list: [undefined, -1 / 0], $hex: 'mine' };
  const [event] = readExpected(JSON.parse(JSON.stringify([storeExpected({ frame: value })])));
  expect(valueIn(event.frame)).toEqual(value);
});

test('the number 97 is not the text "97"', () => {
  const [text, number] = prepare([{ frame: '97' }, { frame: 97 }], { joined: false, stops: true }).steps;
  expect([isFrame(text, toFrame(97)), isFrame(number, '97'), isFrame(number, toFrame(97))]).toEqual([
    false,
    false,
    true,
  ]);
});

test('a written value may give bytes as text and a getter as a field, but may not leave a field out', () => {
  const fits = (written, emitted) => matchesWritten(snapshot(written), snapshot(emitted));
  expect(fits({ body: 'ab' }, new Packet(Buffer.from('ab')))).toBe(true);
  expect(fits({ body: 'ab' }, new Packet(Buffer.from('ac')))).toBe(false);
  expect(fits({ id: 1, more: null }, { id: 1n, more: null })).toBe(true);
  expect(fits({ id: 1 }, { id: 1, more: null })).toBe(false);
});

test('a stored frame that spells an object out still matches that object', () => {
  const [step] = prepare([{ frame: '{a: 1, b: <6162>}' }], { joined: false, stops: true, source: 'stored' }).steps;
  expect(isFrame(step, toFrame({ b: Buffer.from('ab'), a: 1 }))).toBe(true);
  expect(isFrame(step, toFrame({ b: Buffer.from('ab'), a: 2 }))).toBe(false);
});
