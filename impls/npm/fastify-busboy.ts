import type { Readable, Writable } from 'node:stream';
import { defineSubject } from 'framecheck';
import { installed } from './installed.ts';

type Api = new (config: { headers: object; limits: object }) => Writable;

const { api: Busboy, name, version } = installed<Api>('@fastify/busboy');

export default defineSubject({
  name,
  version,
  format: 'multipart',
  varies: ['boundary', 'maxLength'],
  description: 'A part that it truncates counts as an error.',
  decoder({ boundary, maxLength = Number.POSITIVE_INFINITY }, { emit, fail }) {
    const headers = { 'content-type': `multipart/form-data; boundary="${boundary}"` };
    const form = new Busboy({ headers, limits: { fieldSize: maxLength, fileSize: maxLength } });
    const parts: Buffer[][] = [];
    const outcome = new Promise((settle) => {
      const tooLong = (): void => settle(Object.assign(new Error('truncated at the limit'), { code: 'too-long' }));
      form.on('field', (field: string, value: string, _nameTruncated: boolean, valueTruncated: boolean) => {
        if (valueTruncated) tooLong();
        parts.push([Buffer.from(`${field}\n\n${value}`)]);
      });
      form.on('file', (field: string, file: Readable, filename = '') => {
        const pieces: Buffer[] = [Buffer.from(`${field}\n${filename}\n`)];
        parts.push(pieces);
        file.on('data', (data) => pieces.push(data));
        file.on('limit', tooLong).on('error', settle);
      });
      form.on('error', settle).on('finish', settle);
    });
    return {
      write: (chunk) => void form.write(chunk),
      async end() {
        form.end();
        const error = await outcome;
        if (error) fail(error);
        else for (const pieces of parts) emit(Buffer.concat(pieces));
      },
    };
  },
});
