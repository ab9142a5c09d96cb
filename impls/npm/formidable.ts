import { EventEmitter } from 'node:events';
import { defineSubject } from 'framecheck';
import { installed } from './installed.ts';

interface Form extends EventEmitter {
  onPart(part: EventEmitter & { name: string; originalFilename: string | null }): void;
  parse(request: EventEmitter, done: (error: unknown) => void): Promise<unknown>;
}

const { api, name, version } = installed<{ formidable(): Form }>('formidable');

export default defineSubject({
  name,
  version,
  format: 'multipart',
  varies: ['boundary'],
  description: 'With an onPart of our own, so that no file is written.',
  async decoder({ boundary }, { emit, fail }) {
    const headers = { 'content-type': `multipart/form-data; boundary="${boundary}"`, 'transfer-encoding': 'chunked' };
    const request = Object.assign(new EventEmitter(), { headers });
    const form = api.formidable();
    const parts: Buffer[][] = [];
    form.onPart = (part) => {
      const pieces = [Buffer.from(`${part.name}\n${part.originalFilename ?? ''}\n`)];
      parts.push(pieces);
      part.on('data', (data: Buffer) => pieces.push(Buffer.from(data)));
    };
    let settle: (error: unknown) => void = () => {};
    const outcome = new Promise((resolve) => {
      settle = resolve;
    });
    await form.parse(request, settle);
    return {
      write: (chunk) => void request.emit('data', chunk),
      async end() {
        request.emit('end');
        const error = await outcome;
        if (error) fail(error);
        else for (const pieces of parts) emit(Buffer.concat(pieces));
      },
    };
  },
});
