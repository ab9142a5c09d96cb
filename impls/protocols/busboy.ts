import type { Readable, Writable } from 'node:stream';
import { defineSubject, type Subject } from 'framecheck';
import { installed } from '../npm/installed.ts';

type Api = new (options: { headers: Record<string, string> }) => Writable;

const part = (headers: string, body: string): string =>
  `--b\r\nContent-Disposition: form-data; ${headers}\r\n\r\n${body}\r\n`;

export function subjectOf(Busboy: Api, name: string): Subject {
  return defineSubject({
    name,
    samples: [
      `${part('name="a"', 'one')}${part('name="b"', 'two')}--b--\r\n`,
      `${part('name="f"; filename="f.txt"\r\nContent-Type: text/plain', 'hello')}--b--\r\n`,
    ],
    // A file comes as a stream, so the parts are emitted when the form is complete.
    decoder(_, { emit, fail }) {
      const parts: object[] = [];
      const form = new Busboy({ headers: { 'content-type': 'multipart/form-data; boundary=b' } });
      form.on('field', (field: string, value: string) => parts.push({ field, value }));
      form.on('file', (field: string, stream: Readable, filename: string, _encoding: string, type: string) => {
        const file = { field, filename, type, content: '' };
        parts.push(file);
        stream.setEncoding('latin1').on('error', fail);
        stream.on('data', (text: string) => {
          file.content += text;
        });
      });
      form.on('error', fail).on('finish', () => parts.map(emit));
      return { write: (chunk) => void form.write(chunk), end: () => void form.end() };
    },
  });
}

export default ['fastify-busboy-3.2.1', '@fastify/busboy'].map((dependency) => {
  const { api, name } = installed<Api>(dependency);
  return subjectOf(api, name);
});
