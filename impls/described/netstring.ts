import type { Transform } from 'node:stream';
import { type Description, defineSubject } from 'framecheck';
import { installed } from '../npm/installed.ts';

const format: Description = {
  name: 'netstring',
  emit: 'body',
  fields: [
    { name: 'length', int: 'decimal', until: ':', sizeOf: ['body'] },
    { name: 'body' },
    { name: 'comma', text: ',' },
  ],
};

const { api, name, version } = installed<{ readStream(): Transform; writeStream(): Transform }>('netstring-stream');

export default defineSubject({
  name,
  version,
  format,
  decoder: () => api.readStream(),
  encoder: () => api.writeStream(),
});
