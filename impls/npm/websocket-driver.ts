import { createHash } from 'node:crypto';
import type { EventEmitter } from 'node:events';
import { defineSubject } from 'framecheck';
import { installed } from './installed.ts';

interface Driver extends EventEmitter {
  io: EventEmitter;
  start(): void;
  parse(chunk: Buffer): void;
  text(message: string): void;
  binary(message: Buffer): void;
  ping(message: Buffer): void;
  pong(message: Buffer): void;
  close(reason: string, code?: number): void;
}

interface Api {
  http(request: { method: string; url: string; headers: object }, options: object): Driver;
  client(url: string, options: object): Driver;
}

const { api, name, version } = installed<Api>('websocket-driver');

function server(options: object): Driver {
  const headers = {
    host: 'localhost',
    connection: 'Upgrade',
    upgrade: 'websocket',
    'sec-websocket-version': '13',
    'sec-websocket-key': 'AAAAAAAAAAAAAAAAAAAAAA==',
  };
  const driver = api.http({ method: 'GET', url: '/', headers }, options);
  driver.start();
  return driver;
}

/** A driver does no I/O, so its handshake is answered here. */
function client(options: object): Driver {
  const driver = api.client('ws://localhost/', options);
  let key = '';
  driver.io.once('data', (request: Buffer) => {
    key = /Sec-WebSocket-Key: (\S+)/.exec(request.toString())?.[1] ?? '';
  });
  driver.start();
  const accept = createHash('sha1').update(`${key}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`).digest('base64');
  const fields = `Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}`;
  driver.parse(Buffer.from(`HTTP/1.1 101 Switching Protocols\r\n${fields}\r\n\r\n`));
  return driver;
}

export default defineSubject({
  name,
  version,
  format: 'websocket',
  varies: ['masked', 'maxLength'],
  traits: { limit: 'frame' },
  decoder({ masked, maxLength }, { emit, fail }) {
    const give = (head: number[], payload: Buffer | string): void =>
      emit(Buffer.concat([Buffer.from(head), Buffer.from(payload)]));
    const driver = (masked ? server : client)({ maxLength });
    let failed = false;
    driver
      .on('message', ({ data }) => give([typeof data === 'string' ? 1 : 2], data))
      .on('ping', ({ data }) => give([9], data))
      .on('pong', ({ data }) => give([10], data))
      // An error is followed by a close event of the driver's own.
      .on('close', ({ code, reason }) => failed || give([8, code >> 8, code], reason))
      .on('error', (error) => {
        failed = true;
        fail(error);
      });
    return { write: (chunk) => driver.parse(chunk) };
  },
  encoder({ masked }, { emit }) {
    const driver = (masked ? client : server)({});
    driver.io.on('data', emit);
    return {
      write(message) {
        const [opcode] = message;
        const data = message.subarray(1);
        if (opcode === 1) driver.text(data.toString());
        else if (opcode === 8)
          driver.close(data.toString('utf8', 2), data.length > 1 ? data.readUInt16BE() : undefined);
        else if (opcode === 9) driver.ping(data);
        else if (opcode === 10) driver.pong(data);
        else driver.binary(data);
      },
    };
  },
});
