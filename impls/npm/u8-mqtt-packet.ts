import { defineSubject } from 'framecheck';
// @ts-expect-error The package has no types.
import { mqtt_opts_v5, mqtt_pkt_ctx } from 'u8-mqtt-packet';
import { manifestOf } from './manifest.ts';

interface Packet {
  type: string;
  hdr: number;
  pkt_id?: number;
  topic?: string;
  payload?: Uint8Array;
}

function listed({ type, hdr, pkt_id, topic, payload }: Packet): unknown[] {
  if (type === 'publish') return [type, hdr, pkt_id ?? 0, topic, payload];
  return pkt_id === undefined ? [type] : [type, pkt_id];
}

const CODECS = { 4: mqtt_pkt_ctx(4, mqtt_opts_v5), 5: mqtt_pkt_ctx(5, mqtt_opts_v5) };

export default defineSubject({
  ...manifestOf('u8-mqtt-packet'),
  format: 'mqtt',
  varies: ['level'],
  decoder({ level }, { emit }) {
    const stream = CODECS[level].mqtt_stream();
    return {
      write(chunk) {
        for (const packet of stream.decode(chunk)) emit(listed(packet));
      },
    };
  },
  encode: (payload, { level }) => CODECS[level].encode_pkt('publish', { topic: 'a', qos: 0, payload }),
});
