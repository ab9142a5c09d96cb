import type { Readable, Writable } from 'node:stream';
import { defineSubject } from 'framecheck';
import { installed } from './installed.ts';

type Api = (config: { headers: object; defParamCharset: string; limits: object }) => Writable;

const { api: busboy, name, version } = installed<Api>('busboy');

export default defineSubject({
  name,
  version,
  format: 'multipart',
  varies: ['boundary', 'maxLength'],
  description: 'A part that it truncates counts as an error.',
  decoder({ boundary, maxLength = Number.POSITIVE_INFINITY }, { emit, fail }) {
    const headers = { 'content-type': `multipart/form-data; boundary="${boundary}"` };
    const form = busboy({ headers, defParamCharset: 'utf8', limits: { fieldSize: maxLength, fileSize: maxLength } });
    const parts: Buffer[][] = [];
    const outcome = new Promise((settle) => {
      const tooLong = (): void => settle(Object.assign(new Error('truncated at the limit'), { code: 'too-long' }));
      form.on('field', (field: string, value: string, { valueTruncated }) => {
        if (valueTruncated) tooLong();
        parts.push([Buffer.from(`${field}\n\n${value}`)]);
      });
      form.on('file', (field: string, file: Readable, { filename = '' }) => {
        const pieces: Buffer[] = [Buffer.from(`${field}\n${filename}\n`)];
        parts.push(pieces);
        file.on('data', (data) => pieces.push(data));
        file.on('limit', tooLong).on('error', settle);
      });
      form.on('error', settle).on('close', settle);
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
