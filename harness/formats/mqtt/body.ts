// Recognises bodies that are certainly well formed. Real parsers read the body too, and may refuse any other.
import { isUtf8 } from 'node:buffer';

/** The protocol level: 4 is MQTT 3.1.1. */
export type Level = 4 | 5;

/** A packet's name, and its identifier if it has one. A PUBLISH has its flags, identifier or 0, topic and payload. */
export type Packet = [string] | [string, number] | ['publish', number, number, string, string | Buffer];

/** By packet type. Type 0 is reserved. */
export const NAMES: readonly string[] = [
  '',
  ...'connect connack publish puback pubrec pubrel pubcomp subscribe'.split(' '),
  ...'suback unsubscribe unsuback pingreq pingresp disconnect auth'.split(' '),
];

const USER_PROPERTY = 0x26;
const AUTHENTICATION_METHOD = 0x15;
const DOUBTFUL = Symbol('the body is not known to be well formed');

/** The variable byte integer at `start`, of at most four bytes. It has no `value` if it does not end. */
export function variableInteger(bytes: Buffer, start: number): { value?: number; end: number; padded?: boolean } {
  let value = 0;
  let end = start;
  while (end < bytes.length && end < start + 4) {
    const byte = bytes[end];
    value += (byte % 128) * 128 ** (end++ - start);
    if (byte < 128) return { value, end, padded: byte === 0 && end > start + 1 };
  }
  return { end };
}

function need(condition: boolean): void {
  if (!condition) throw DOUBTFUL;
}

class Fields {
  rest: Buffer;
  readonly level: Level;

  constructor(bytes: Buffer, level: Level) {
    this.rest = bytes;
    this.level = level;
  }

  take(size: number): Buffer {
    need(size <= this.rest.length);
    const taken = this.rest.subarray(0, size);
    this.rest = this.rest.subarray(size);
    return taken;
  }

  byteOf(...allowed: number[]): number {
    const [byte] = this.take(1);
    need(allowed.includes(byte));
    return byte;
  }

  identifier(): number {
    const identifier = this.take(2).readUInt16BE();
    need(identifier > 0);
    return identifier;
  }

  binary(): Buffer {
    return this.take(this.take(2).readUInt16BE());
  }

  /** A receiver may refuse control characters and non-characters. */
  text(form = /^/): string {
    const bytes = this.binary();
    const text = bytes.toString();
    need(isUtf8(bytes) && !/[\p{Cc}\p{Noncharacter_Code_Point}]/u.test(text) && form.test(text));
    return text;
  }

  topic(): string {
    return this.text(/^[^$#+][^#+]*$/);
  }

  filter(): void {
    this.text(/^[^$#+][^#+]*(\/[#+])?$/);
  }

  /** User properties, which any packet with properties may have, after the text property `first` if that is given. */
  properties(first?: number): void {
    if (this.level === 4) return;
    const { value, end, padded } = variableInteger(this.rest, 0);
    need(value !== undefined && !padded);
    const properties = new Fields(this.take(end + (value ?? 0)).subarray(end), this.level);
    if (first) {
      properties.byteOf(first);
      properties.text(/./);
    }
    while (properties.rest.length) {
      properties.byteOf(USER_PROPERTY);
      properties.text(/./);
      properties.text(/./);
    }
  }

  /** The reason "success" and the properties, which MQTT 5 may leave out from the end. */
  outcome(): void {
    if (this.level === 5 && this.rest.length) this.byteOf(0);
    if (this.rest.length) this.properties();
  }

  /** An identifier, properties, and one entry or more. */
  list(entry: () => void): number {
    const identifier = this.identifier();
    this.properties();
    do entry();
    while (this.rest.length);
    return identifier;
  }
}

function connect(fields: Fields): void {
  fields.text(/^MQTT$/);
  fields.byteOf(fields.level);
  // A clean start, with or without a will, a name, and a password behind the name.
  const flags = fields.byteOf(0x02, 0x06, 0x82, 0x86, 0xc2, 0xc6, 0xce);
  fields.take(2);
  fields.properties();
  fields.text(/^[0-9a-zA-Z]{1,23}$/);
  if (flags & 0x04) {
    fields.properties();
    fields.topic();
    fields.binary();
  }
  if (flags & 0x80) fields.text();
  if (flags & 0x40) fields.binary();
}

function publish(flags: number, fields: Fields): Packet {
  const acknowledged = (flags & 0x06) !== 0;
  need(acknowledged || !(flags & 0x08));
  const topic = fields.topic();
  const identifier = acknowledged ? fields.identifier() : 0;
  fields.properties();
  const payload = fields.take(fields.rest.length);
  return ['publish', flags, identifier, topic, isUtf8(payload) ? payload.toString() : payload];
}

function read(name: string, flags: number, fields: Fields): Packet {
  switch (name) {
    case 'publish':
      return publish(flags, fields);
    case 'puback':
    case 'pubrec':
    case 'pubrel':
    case 'pubcomp': {
      const identifier = fields.identifier();
      fields.outcome();
      return [name, identifier];
    }
    case 'subscribe':
      return [
        name,
        fields.list(() => {
          fields.filter();
          fields.byteOf(0, 1, 2);
        }),
      ];
    case 'suback':
      return [name, fields.list(() => fields.byteOf(0, 1, 2, 0x80))];
    case 'unsubscribe':
      return [name, fields.list(() => fields.filter())];
    case 'unsuback':
      return [name, fields.level === 4 ? fields.identifier() : fields.list(() => fields.byteOf(0, 0x11))];
    case 'connect':
      connect(fields);
      break;
    case 'connack':
      fields.byteOf(0, 1);
      fields.byteOf(0);
      fields.properties();
      break;
    case 'disconnect':
      fields.outcome();
      break;
    case 'auth':
      fields.byteOf(0, 0x18, 0x19);
      fields.properties(AUTHENTICATION_METHOD);
  }
  return [name];
}

/** The packet with this first byte and body, or nothing if the body is not known to be well formed. */
export function packetOf(first: number, body: Buffer, level: Level): Packet | undefined {
  const fields = new Fields(body, level);
  try {
    const packet = read(NAMES[first >> 4], first & 0x0f, fields);
    return fields.rest.length ? undefined : packet;
  } catch (thrown) {
    if (thrown !== DOUBTFUL) throw thrown;
    return undefined;
  }
}
