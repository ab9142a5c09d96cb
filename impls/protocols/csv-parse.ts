import type { Transform } from 'node:stream';
import { defineSubject, type Subject } from 'framecheck';
import { installed } from '../npm/installed.ts';

interface Api {
  parse(): Transform;
}

export function subjectOf(api: Api, name: string): Subject {
  return defineSubject({
    name,
    samples: ['id,name\r\n1,Ada\r\n2,"Lovelace, A."\r\n', 'a,"say ""hi"""\nb,"two\nlines"\n'],
    decoder: () => api.parse(),
  });
}

const { api, name } = installed<Api>('csv-parse');
export default subjectOf(api, name);
