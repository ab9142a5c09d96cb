// Four MessagePack libraries, each given one whole message. Each is set to keep 64-bit integers and any map key if it can.
import { decode } from '@msgpack/msgpack';
import type { PythonSubject, Subject } from 'framecheck';
import { addExtension, Unpackr } from 'msgpackr';
import { installed } from '../npm/installed.ts';
import { inPython } from './python.ts';

const TIMESTAMP = -1;

/** Each library has a time class of its own, so a timestamp counts only as being one. */
const extension = (data: Uint8Array, type: number): object => ({
  extension: type,
  data: type === TIMESTAMP ? null : data,
});

for (let type = 0; type < 256; type++) addExtension({ type, unpack: (data) => extension(data, (type << 24) >> 24) });

const subjects: (Subject | PythonSubject)[] = [
  {
    name: installed('@msgpack/msgpack').name,
    samples: ['82a26964cd0102a46e616d65a3616461', '9601c3c0cb3ff8000000000000c403010203d0fb', '92d40501d9026162'].map(
      (hex) => ({ hex }),
    ),
    decode: (bytes) => [
      { value: decode(bytes, { useBigInt64: true, extensionCodec: { decode: extension, tryToEncode: () => null } }) },
    ],
  },
  {
    name: installed('msgpackr').name,
    decode: (bytes) => [{ value: new Unpackr({ useRecords: false, mapsAsObjects: false }).unpack(bytes) }],
  },
  inPython('msgpack', 'msgpack', true),
  inPython('u-msgpack-python', 'umsgpack', true),
];

export default subjects;
