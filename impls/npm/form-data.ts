import { defineSubject } from 'framecheck';
import { installed } from './installed.ts';

interface Form {
  setBoundary(boundary: string): void;
  append(name: string, value: Buffer | string, filename?: string): void;
  getBuffer(): Buffer;
}

const { api: FormData, name, version } = installed<new () => Form>('form-data');

export default defineSubject({
  name,
  version,
  format: 'multipart',
  varies: ['boundary'],
  encoder({ boundary }, { emit }) {
    const form = new FormData();
    form.setBoundary(boundary);
    return {
      write(part) {
        const start = part.indexOf('\n', part.indexOf('\n') + 1) + 1;
        const [field, filename] = part.toString('utf8', 0, start).split('\n');
        if (filename) form.append(field, part.subarray(start), filename);
        else form.append(field, part.toString('utf8', start));
      },
      end: () => emit(form.getBuffer()),
    };
  },
});
