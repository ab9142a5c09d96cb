import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Problem, unknown } from '../../../core/problem.ts';
import { pathFrom } from '../project.ts';
import type { Remark } from '../starter.ts';
import { quoted, subjectName } from '../subject-text.ts';
import type { Start } from './language.ts';
import { type Language, SUBJECTS, sourceText, template, versionIn } from './language.ts';

const EXAMPLE = 'subject_decoder';
const TAKES_EMIT = /^(?:async )?def \w+\(\s*\w+[^,)]*,\s*emit\b|def __init__\(\s*self,\s*\w+[^,)]*,\s*emit\b/;
const TAKES_CHUNKS = /def (feed|feed_data|data_received|dataReceived|receive_data)\(|^class \w+\([^)]*Receiver\)/;

/** Each class and function at the top of a module, as `module:name`, with its text. */
function definitionsIn(file: string, project: string): { reference: string; text: string }[] {
  const module = pathFrom(project, file)
    .replace(/^(src|subjects)\/|(\/__init__)?\.py$/g, '')
    .replaceAll('/', '.');
  if (/(^|\.)(tests?|test_\w+|examples?|docs)(\.|$)|[^\w.]/.test(module) || module === EXAMPLE) return [];
  return sourceText(file)
    .split(/^(?=(?:class|def|async def) )/m)
    .flatMap((text) => {
      const name = /^(?:class|def|async def) ([a-z]\w*)/i.exec(text)?.[1];
      return name && !/encod/i.test(name) ? { reference: `${module}:${name}`, text } : [];
    });
}

function versionLine(project: string): string {
  const pinned = versionIn(project, [
    ['.python-version', /^(3\.\d+(\.\d+)?)/m],
    ['.tool-versions', /^python\s+(3\.\d+(\.\d+)?)/m],
  ]);
  const range = versionIn(project, [['pyproject.toml', /^requires-python\s*=\s*["']([<>=\d., ]+)["']/m]]);
  // The action takes the ranges of npm.
  return `  python-version: '${pinned ?? range?.replace(/\s*,\s*/g, ' ').replaceAll('==', '') ?? '3.x'}'`;
}

/** The workflow's steps that install Python, and the project's packages. */
export function pythonToolchain(project: string): Pick<Start, 'setUp' | 'install'> {
  const has = (name: string): boolean => existsSync(join(project, name));
  const installs = has('setup.py') || /^\[(project|build-system)\]/m.test(sourceText(join(project, 'pyproject.toml')));
  const wanted = [has('requirements.txt') && '-r requirements.txt', installs && '-e .'].filter(Boolean);
  return {
    setUp: [['uses: actions/setup-python@v6', 'with:', versionLine(project)]],
    install: wanted.length ? `python -m pip install ${wanted.join(' ')}` : undefined,
  };
}

export const python: Language = {
  markers: ['pyproject.toml'],
  start(project, sources, named) {
    const all = sources.filter((file) => file.endsWith('.py')).flatMap((file) => definitionsIn(file, project));
    const chosen = all.find(({ text, reference }) => (named ? reference.endsWith(`:${named}`) : TAKES_EMIT.test(text)));
    if (named && !named.includes(':') && !chosen)
      throw new Problem(
        `--decoder: ${
          unknown(
            'class',
            named,
            all.map(({ reference }) => reference.split(':')[1]),
          ).message
        }`,
      );
    const decoder = chosen?.reference ?? named;
    const example: string | undefined = decoder ? undefined : `${SUBJECTS}/${EXAMPLE}.py`;
    const others = all.filter(({ text }) => example && TAKES_CHUNKS.test(text)).slice(0, 5);
    return {
      name: decoder ? subjectName({ name: decoder.replace(/.*:/, '') }) : 'decoder',
      lines: [`python: { decoder: ${quoted(decoder ?? `${EXAMPLE}:Decoder`)} },`],
      example,
      files: example ? { [example]: template(`python/${EXAMPLE}.py`) } : {},
      remarks: decoder
        ? [['Found', decoder]]
        : others.map(({ reference }): Remark => ['Found', `${reference}, which needs a wrapper`]),
      ...pythonToolchain(project),
    };
  },
};
