import { dirname, isAbsolute, join, resolve } from 'node:path';
import { todays, treesOfRun } from '../../core/earlier-copy.ts';
import { A_NAME, checkFields, type FieldRule, isNames } from '../../core/fields.ts';
import { PACKAGE_ROOT } from '../../core/package.ts';
import { at, isRecord, Problem } from '../../core/problem.ts';
import type { Python, PythonSubject } from '../../subjects/kinds/python.ts';
import type { Launch } from '../child.ts';
import type { LoadedSubject } from '../loaded.ts';
import { adapterFor } from '../process/adapter.ts';
import { remoteSubject, SHARED_RULES, sharedFieldsOf } from '../process/subject.ts';
import { importPathFor, interpreterFor } from './environment.ts';
import { FORM_RULES, formOf } from './form.ts';

const A_CALLABLE: FieldRule = [
  'a module and a callable in it, such as "acme.codec:Decoder"',
  (value) => typeof value === 'string' && /^[^\s./\\:][^\s/\\:]*:[^\s:()]+$/.test(value),
];

const PYTHON_RULES: Record<keyof Python, FieldRule> = {
  ...FORM_RULES,
  decoder: A_CALLABLE,
  encoder: A_CALLABLE,
  whole: ['true or false', (value) => typeof value === 'boolean'],
  interpreter: ['a program, such as "python3.12" or "env/bin/python"', A_NAME[1]],
  path: ['a list of folders', isNames],
  packages: ['a list of names, such as ["h11"]', isNames],
};

const RULES: Record<keyof PythonSubject, FieldRule> = {
  ...SHARED_RULES,
  name: A_NAME,
  python: ['an object, such as { decoder }', isRecord],
};

function launchOf(python: Python, folder: string): Launch {
  checkFields({ ...python }, PYTHON_RULES, []);
  const { decoder, encoder, interpreter, path, packages = [] } = python;
  const form = formOf(python);
  if (!decoder && !encoder && !form) throw new Problem('it needs a "decoder" or an "encoder"');
  const earlier = todays(folder) && treesOfRun();
  const settings = JSON.stringify({ decoder, encoder, form, packages, path: importPathFor(folder, path), earlier });
  return {
    // With -B it writes no bytecode, into this package or into the project.
    command: [interpreterFor(folder, interpreter), '-B', join(PACKAGE_ROOT, 'adapters/python/main.py'), settings],
    cwd: folder,
    // The order of a set is then the same in every process.
    env: { PYTHONHASHSEED: '0' },
  };
}

/** The adapter names the subject's own files, and no others, by absolute paths. */
const locate = (file: string): string | undefined => (isAbsolute(file) ? file : undefined);

/** Only the `wanted` subject gets a process. */
export async function loadPython(
  written: Record<string, unknown>,
  file: string,
  wanted: string | undefined,
): Promise<LoadedSubject> {
  checkFields(written, RULES, ['name', 'python']);
  const { name, python } = written as unknown as PythonSubject;
  const launch = at('python', () => launchOf(python, resolve(dirname(file))));
  const roles = (['decode', 'encode'] as const).filter(
    (role) => python[`${role}r`] ?? (role === 'decode' && python.parser),
  );
  const fields = { name, ...sharedFieldsOf(written) };
  const adapter = wanted === name ? await adapterFor(launch, locate) : undefined;
  return {
    ...remoteSubject({ fields, file, roles, id: '', reencodes: true, whole: python.whole, adapter }),
    code: async () => ({ files: (await adapterFor(launch, locate)).hello.loaded }),
  };
}
