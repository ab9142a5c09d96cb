import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { type Description, defineSubject } from 'framecheck';
import { installed } from '../npm/installed.ts';

/** EnOcean Serial Protocol 3. */
const format: Description = {
  name: 'esp3',
  fields: [
    { name: 'sync', hex: '55' },
    { name: 'dataLength', int: 'u16be', sizeOf: ['data'], min: 1 },
    { name: 'optionalLength', int: 'u8', sizeOf: ['optional'] },
    { name: 'type', int: 'u8' },
    { name: 'headerCrc', int: 'u8', checksum: 'crc8', of: ['dataLength', 'optionalLength', 'type'] },
    { name: 'data' },
    { name: 'optional' },
    { name: 'dataCrc', int: 'u8', checksum: 'crc8', of: ['data', 'optional'] },
  ],
};

type Parser = (emitter: { emit(event: 'data', packet: { getRawBuffer(): Buffer }): void }, chunk: Buffer) => void;

const { name, version } = installed('serialport-enocean-parser');
const file = createRequire(import.meta.url).resolve('serialport-enocean-parser');
const load = new Function('module', 'require', readFileSync(file, 'utf8'));

/** The package keeps one parser for the whole process, so each case runs its module again. */
function newParser(): Parser {
  const module: { exports?: Parser } = {};
  load(module, createRequire(file));
  return module.exports as Parser;
}

export default defineSubject({
  name,
  version,
  format,
  traits: { badFrames: 'hunt' },
  decoder(_options, { emit }) {
    const parse = newParser();
    return { write: (chunk: Buffer) => parse({ emit: (_event, packet) => emit(packet.getRawBuffer()) }, chunk) };
  },
});
