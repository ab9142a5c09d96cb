import { readFileSync } from 'node:fs';
import type { PythonSubject } from 'framecheck';
import { venvIn } from '../foreign/venv.ts';

const { python: interpreter, requirements } = venvIn(import.meta.dirname);

/** A decoder in readers.py, named after the release of its `distribution` that requirements.txt pins. */
export function inPython(distribution: string, module: string, whole = false): PythonSubject {
  const version = new RegExp(`^${distribution}==(\\S+)`, 'm').exec(readFileSync(requirements, 'utf8'))?.[1];
  return {
    name: `${distribution}@${version} (Python)`,
    python: { decoder: `readers:with_${module}`, interpreter, packages: [module], whole },
  };
}
