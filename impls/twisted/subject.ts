import { readFileSync } from 'node:fs';
import type { ProcessSubject, PythonSubject } from 'framecheck';
import { absence } from '../foreign/toolchain.ts';
import { INSTALLED, PYTHON, REQUIREMENTS } from './environment.ts';

const version = /^Twisted==(\S+)/m.exec(readFileSync(REQUIREMENTS, 'utf8'))?.[1];
if (!version) throw new Error('requirements.txt must pin Twisted, as Twisted==X.Y.Z');

const name = `twisted@${version}`;
const absent = absence({ tools: ['python3'], built: INSTALLED });

const receiver = (id: string, format: PythonSubject['format'], options: PythonSubject['options']): PythonSubject => ({
  name: `${name}/${id}`,
  version,
  format,
  options,
  // The receivers always fail fast, which suits either value of failFast.
  varies: ['maxLength', 'failFast'],
  python: {
    decoder: 'receivers:decoder',
    encoder: 'receivers:encoder',
    interpreter: PYTHON,
    packages: ['twisted.protocols.basic'],
  },
});

const subjects: ProcessSubject | PythonSubject[] = absent
  ? { name, absent, command: [PYTHON] }
  : [
      receiver('line-crlf', 'delimiter', { delimiters: ['\r\n'] }),
      receiver('line-lf', 'delimiter', { delimiters: ['\n'] }),
      ...[1, 2, 4].map((bytes) => receiver(`int${8 * bytes}`, 'length-field', { lengthFieldLength: bytes })),
    ];

export default subjects;
