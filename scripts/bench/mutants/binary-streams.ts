// Valid streams of the binary protocols, from their specifications or the package's encoder. No subject has them as samples.
import { ExtData, encode } from '@msgpack/msgpack';
import { join } from '../../../harness/core/bytes.ts';
import { installed } from '../../../impls/npm/installed.ts';
import { filler, LARGE_SIZES, SIZES, streamsOf, WORDS } from './text-streams.ts';

function int(width: number, value: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt.asUintN(64, BigInt(value)));
  return bytes.subarray(8 - width);
}

const noise = (size: number): Buffer => Buffer.from(Array.from({ length: size }, (_, index) => 251 + 37 * index));

/** MQTT 3.1, 3.1.1 and 5, where a CONNECT says which it is. */
export function mqttStreams(): Buffer[] {
  const { generate } = installed<{ generate(packet: object, options: object): Buffer }>('mqtt-packet').api;
  const userProperties = { one: 'a', many: ['b', 'c', 'd'] };
  const reasons = { reasonString: 'why', userProperties };
  const authentication = { authenticationMethod: 'm', authenticationData: noise(3) };
  const content = {
    payloadFormatIndicator: true,
    messageExpiryInterval: 70_000,
    contentType: 't',
    correlationData: noise(2),
  };
  const versions = [
    { protocolId: 'MQIsdp', protocolVersion: 3 },
    { protocolId: 'MQTT', protocolVersion: 4 },
    { protocolId: 'MQTT', protocolVersion: 4, bridgeMode: true },
    { protocolId: 'MQTT', protocolVersion: 5 },
  ];
  return versions.flatMap((version) => {
    const five = version.protocolVersion === 5;
    const connect = { cmd: 'connect', clientId: 'c', ...version };
    const withProperties = (packet: object, properties: object): object[] =>
      five ? [packet, { ...packet, properties }] : [packet];
    const will = { topic: 'w', payload: noise(4), properties: five ? { willDelayInterval: 9, ...content } : undefined };
    const packets = [
      ...withProperties(
        { ...connect, clean: false, keepalive: 65_535, username: 'é' },
        {
          sessionExpiryInterval: 2 ** 32 - 1,
          receiveMaximum: 300,
          requestProblemInformation: false,
          ...authentication,
        },
      ),
      ...[0, 1, 2].map((qos) => ({
        ...connect,
        will: { ...will, qos, retain: qos === 1 },
        username: 'u',
        password: noise(qos + 1),
      })),
      ...[0, 1].flatMap((code) =>
        withProperties(
          { cmd: 'connack', sessionPresent: !code, returnCode: 5 * code, reasonCode: 0x87 * code },
          { maximumQoS: 1, retainAvailable: true, assignedClientIdentifier: 'id', serverKeepAlive: 10 },
        ),
      ),
      ...[...SIZES, ...(five ? LARGE_SIZES : [])].map((size) => ({ cmd: 'publish', topic: 't', payload: noise(size) })),
      ...WORDS.flatMap((topic, index) =>
        withProperties(
          {
            cmd: 'publish',
            topic,
            payload: 'p'.repeat(index),
            qos: index % 3,
            messageId: 1 + 16_000 * index,
            dup: index === 1,
            retain: index > 2,
          },
          { ...content, topicAlias: 3, subscriptionIdentifier: [[1], [200, 2], [1, 20_000, 268_435_455]][index % 3] },
        ),
      ),
      ...Object.entries({ puback: 0x10, pubrec: 0x80, pubrel: 0x92, pubcomp: 0x92 }).flatMap(([cmd, reasonCode]) => [
        { cmd, messageId: 65_535 },
        ...withProperties({ cmd, messageId: 258, reasonCode }, reasons),
      ]),
      ...withProperties(
        {
          cmd: 'subscribe',
          messageId: 6,
          subscriptions: [0, 1, 2].map((qos) => ({ topic: `a/${qos}/#`, qos, rh: qos, nl: qos === 1, rap: qos === 2 })),
        },
        { subscriptionIdentifier: 145 },
      ),
      ...withProperties({ cmd: 'suback', messageId: 6, granted: [0, 1, 2, 128] }, reasons),
      ...withProperties({ cmd: 'unsubscribe', messageId: 7, unsubscriptions: ['a', 'b/+'] }, { userProperties }),
      ...withProperties({ cmd: 'unsuback', messageId: 7, granted: [0, 0x11] }, reasons),
      ...[0, 0x8e].flatMap((reasonCode) => withProperties({ cmd: 'disconnect', reasonCode }, reasons)),
      ...(five ? withProperties({ cmd: 'auth', reasonCode: 0x18 }, authentication) : []),
      { cmd: 'pingreq' },
      { cmd: 'pingresp' },
    ];
    return streamsOf(
      packets.map((packet) => generate(packet, version)),
      generate(connect, version),
    );
  });
}

/** What a PostgreSQL server sends, in version 3 of the protocol. */
export function postgresStreams(): Buffer[] {
  const message = (type: string, ...parts: (string | Buffer)[]): Buffer =>
    join(type, int(4, 4 + join(...parts).length), ...parts);
  const list = (items: Buffer[]): Buffer => join(int(2, items.length), ...items);
  const cell = (text: string | null): Buffer =>
    text === null ? int(4, -1) : join(int(4, Buffer.byteLength(text)), text);
  const column = (name: string, index: number): Buffer =>
    join(
      name,
      '\0',
      int(4, 2 ** 31 + index),
      int(2, index),
      int(4, 25 + index),
      int(2, 4 - 5 * (index % 2)),
      int(4, index - 1),
      int(2, index % 2),
    );
  return streamsOf([
    ...[...'123nscI'].map((type) => message(type)),
    ...[0, 3].map((code) => message('R', int(4, code))),
    message('R', int(4, 5), noise(4)),
    message('R', int(4, 10), 'SCRAM-SHA-256\0SCRAM-SHA-256-PLUS\0\0'),
    ...[11, 12].map((code) => message('R', int(4, code), 'r=abc,s=def')),
    ...[...'ITE'].map((status) => message('Z', status)),
    message('K', int(4, 70_000), int(4, -5)),
    ...['', ...WORDS].flatMap((word) => [
      message('S', 'name\0', word, '\0'),
      message('C', word, '\0'),
      message('A', int(4, 9), 'channel\0', word, '\0'),
    ]),
    ...[...'EN'].flatMap((type) => [
      message(type, 'SERROR\0C42601\0Moops\0\0'),
      message(type, ...[...'SVCMDHPpqWstcdnFLR'].map((field) => `${field}${field}1\0`), '\0'),
    ]),
    ...[0, 1, 3].flatMap((count) => [
      message('T', list(WORDS.slice(0, count).map(column))),
      message('t', list([23, 2 ** 32 - 2, 25].slice(0, count).map((type) => int(4, type)))),
      message('D', list([null, '', 'é'].slice(0, count).map(cell))),
      ...[...'GHW'].map((type) => message(type, int(1, count % 2), list(Array(count).fill(int(2, count % 2))))),
    ]),
    ...[...SIZES, 65_536].flatMap((size) => [
      message('d', noise(size)),
      message('D', list([filler(size), 'z'].map(cell))),
    ]),
  ]);
}

/** Every format of MessagePack, at both ends of its range. */
export function msgpackStreams(): Buffer[] {
  const integers = [0, 5, 7, 8, 15, 16, 31, 32, 52].flatMap((bits) => [
    2 ** bits - 1,
    2 ** bits,
    -(2 ** bits),
    -(2 ** bits) - 1,
  ]);
  const map = (size: number): object =>
    Object.fromEntries(Array.from({ length: size }, (_, index) => [`k${index}`, index]));
  const values = [
    ...[null, true, false, 1.5, -1e300, Number.NaN, ...integers, ...WORDS],
    ...[...SIZES, 65_535, 65_536].flatMap((size) => [filler(size), noise(size)]),
    ...[0, 1, 2, 3, 4, 8, 16, 17, 255, 256, 65_536].map((size) => new ExtData(size % 100, noise(size))),
    ...[0, 1, 15, 16, 300].flatMap((size) => [Array.from({ length: size }, (_, index) => index), map(size)]),
    ...[0, 1500, -1, 2 ** 44].map((time) => new Date(time)),
    { a: [{ b: [] }, {}, [[1], 'x']], é: { [filler(40)]: null }, '': 0 },
  ];
  // The encoder takes the shortest form, and the longer ones are valid too.
  const longForms = [
    'ca3fc00000',
    'dd000000020102',
    'df00000001a16101',
    'dd00000000',
    'df00000000',
    'dc0000',
    'de0000',
    '810102',
  ];
  return streamsOf([...values.map((value) => encode(value)), ...longForms.map((hex) => Buffer.from(hex, 'hex'))]);
}

/** What a WebSocket server sends, by RFC 6455. */
export function websocketStreams(): Buffer[] {
  const frame = (first: number, payload: string | Buffer = ''): Buffer => {
    const { length } = join(payload);
    const size =
      length < 126
        ? int(1, length)
        : length < 65_536
          ? join(int(1, 126), int(2, length))
          : join(int(1, 127), int(8, length));
    return join(int(1, first), size, payload);
  };
  const euro = Buffer.from('€');
  const messages = [
    ...[...SIZES, ...LARGE_SIZES].flatMap((size) => [frame(0x81, filler(size)), frame(0x82, noise(size))]),
    ...WORDS.map((word) => frame(0x81, word)),
    ...[0, 1, 125].flatMap((size) => [frame(0x89, noise(size)), frame(0x8a, noise(size))]),
    ...[1, 2].flatMap((type) => [
      join(frame(type, euro.subarray(0, 1)), frame(0x80, euro.subarray(1))),
      join(frame(type), frame(0, 'a'), frame(0x8a, 'p'), frame(0, filler(200)), frame(0x89), frame(0x80)),
    ]),
  ];
  const closes = [1000, 1001, 1003, 1007, 1011, 3000, 4999].flatMap((code) =>
    ['', 'é', filler(123)].map((reason) => frame(0x88, join(int(2, code), reason))),
  );
  return [...streamsOf(messages), ...[frame(0x88), ...closes].map((close) => join(frame(0x81, 'a'), close))];
}
