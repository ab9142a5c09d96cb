import type { Writable } from 'node:stream';
import { defineSubject } from 'framecheck';
import { installed } from './installed.ts';

interface Sender {
  send(data: Buffer, options: { binary: boolean; fin: boolean; mask: boolean }): void;
  ping(data: Buffer, mask: boolean): void;
  pong(data: Buffer, mask: boolean): void;
  close(code: number | undefined, reason: Buffer, mask: boolean): void;
}

interface Api {
  Receiver: new (options: { isServer: boolean; maxPayload?: number; maxFragments?: number }) => Writable;
  Sender: new (socket: { write(chunk: Buffer): void; cork(): void; uncork(): void }) => Sender;
}

const { api, name, version } = installed<Api>('ws');
const NO_CODE = 1005;

export default defineSubject({
  name,
  version,
  format: 'websocket',
  varies: ['masked', 'maxLength', 'maxFragments'],
  classify: (error) =>
    /MESSAGE_LENGTH|DATA_PAYLOAD_LENGTH|TOO_MANY/.test(String((error as { code?: string }).code))
      ? 'too-long'
      : 'corrupt',
  decoder({ masked, maxLength, maxFragments }, { emit, fail }) {
    const give = (head: number[], payload: Buffer): void => emit(Buffer.concat([Buffer.from(head), payload]));
    const receiver = new api.Receiver({ isServer: masked, maxPayload: maxLength, maxFragments })
      .on('message', (data: Buffer, binary: boolean) => give([binary ? 2 : 1], data))
      .on('conclude', (code: number, reason: Buffer) => give(code === NO_CODE ? [8] : [8, code >> 8, code], reason))
      .on('ping', (data: Buffer) => give([9], data))
      .on('pong', (data: Buffer) => give([10], data));
    receiver.on('error', () => {});
    return {
      write(chunk) {
        // A receiver owns what its socket reads, and unmasks it in place.
        if (receiver.writable) receiver.write(masked ? Buffer.from(chunk) : chunk);
        if (receiver.errored) fail(receiver.errored);
      },
    };
  },
  encoder({ masked }, { emit }) {
    const sender = new api.Sender({ write: (chunk) => emit(chunk), cork() {}, uncork() {} });
    return {
      write(message) {
        const [opcode] = message;
        const data = message.subarray(1);
        if (opcode === 8) sender.close(data.length > 1 ? data.readUInt16BE() : undefined, data.subarray(2), masked);
        else if (opcode === 9) sender.ping(data, masked);
        else if (opcode === 10) sender.pong(data, masked);
        else sender.send(data, { binary: opcode !== 1, fin: true, mask: masked });
      },
    };
  },
});
