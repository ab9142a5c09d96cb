import { defineSubject } from 'framecheck';
import mqtt, { type Packet } from 'mqtt-packet';
import { manifestOf } from './manifest.ts';

function listed(packet: Packet): unknown[] {
  if (packet.cmd !== 'publish') return packet.messageId === undefined ? [packet.cmd] : [packet.cmd, packet.messageId];
  const { dup, qos, retain, messageId = 0, topic, payload } = packet;
  return ['publish', 8 * Number(dup) + 2 * qos + Number(retain), messageId, topic, payload];
}

export default defineSubject({
  ...manifestOf('mqtt-packet'),
  format: 'mqtt',
  varies: ['level'],
  decoder({ level }, { emit, fail }) {
    const parser = mqtt.parser({ protocolVersion: level });
    parser.on('packet', (packet) => emit(listed(packet)));
    parser.on('error', fail);
    return { write: (chunk) => void parser.parse(chunk) };
  },
  encode: (message, { level }) =>
    mqtt.generate(
      { cmd: 'publish', topic: 'a', payload: Buffer.from(message), qos: 0, dup: false, retain: false },
      { protocolVersion: level },
    ),
});
