import { createRequire } from 'node:module';
import { type Description, defineSubject } from 'framecheck';
import { installed } from '../npm/installed.ts';

/** Modbus TCP, as a server answers a request to read coils or discrete inputs. */
const format: Description = {
  name: 'modbus-tcp',
  emit: ['transaction', 'unit', 'function', 'status'],
  fields: [
    { name: 'transaction', int: 'u16be' },
    { name: 'protocol', hex: '0000' },
    { name: 'length', int: 'u16be', sizeOf: ['unit', 'function', 'count', 'status'], max: 254 },
    { name: 'unit', int: 'u8' },
    { name: 'function', int: 'u8', values: [1, 2] },
    { name: 'count', int: 'u8', sizeOf: ['status'] },
    { name: 'status' },
  ],
};

interface Response {
  id: number;
  protocol: number;
  unitId: number;
  body: { fc: number; isException: boolean; valuesAsBuffer: Buffer };
}

const { name, version } = installed('jsmodbus');
const Handler: new () => { handleData(chunk: Buffer): void; shift(): Response | undefined } = createRequire(
  import.meta.url,
)('jsmodbus/dist/tcp-client-response-handler.js').default;

export default defineSubject({
  name,
  version,
  format,
  // Its framer has no way to report an error.
  traits: { badFrames: 'drop' },
  decoder(_options, { emit, fail }) {
    const handler = new Handler();
    return {
      write(chunk: Buffer) {
        handler.handleData(chunk);
        for (let response = handler.shift(); response; response = handler.shift()) {
          const { id, protocol, unitId, body } = response;
          // The client refuses exceptions, other protocols and other functions when it matches a response with its request.
          if (protocol !== 0 || body.isException || ![1, 2].includes(body.fc))
            fail(new Error('not the response that was asked for'));
          else emit({ transaction: id, unit: unitId, function: body.fc, status: body.valuesAsBuffer });
        }
      },
    };
  },
});
