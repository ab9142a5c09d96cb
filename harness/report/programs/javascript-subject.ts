// How a written test gets at a subject in JavaScript.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { foldersInRepository } from '../../core/files.ts';
import { Problem } from '../../core/problem.ts';
import { portable } from '../../store/finding-file.ts';
import { withOwnImports } from './subject-source.ts';

function manifestsAbove(folder: string): { type?: string; dependencies?: object; devDependencies?: object }[] {
  return foldersInRepository(folder)
    .map((each) => join(each, 'package.json'))
    .filter(existsSync)
    .map((file) => JSON.parse(readFileSync(file, 'utf8').replace(/^\ufeff/, '')));
}

const isCommonJs = (file: string): boolean =>
  file.endsWith('.cjs') || (file.endsWith('.js') && manifestsAbove(dirname(file))[0]?.type !== 'module');

/** The names that a file, or one that it imports, takes from framecheck. */
function borrowedBy(file: string): string[] {
  const text = withOwnImports({ entryPoints: [file] });
  const lists = text.matchAll(/\{([^{}]*)\} (?:from |= __require\()"framecheck"/g);
  return [...new Set([...lists].flatMap(([, list]) => list.split(',').map((name) => name.trim().split(/\W/)[0])))];
}

export interface Loading {
  vitest: boolean;
  /** An import in the module system of the test. */
  take(names: string, from: string): string;
  /** For the top of the file, and for the start of the test. Between them they define `subject`. */
  top: string[];
  start: string[];
}

export function loadingOf(test: string, file: string, name: string, listed: boolean): Loading {
  const vitest =
    !test.endsWith('.cjs') &&
    manifestsAbove(dirname(test)).some((each) => 'vitest' in { ...each.dependencies, ...each.devDependencies });
  const requires = !vitest && isCommonJs(test);
  const take = (names: string, from: string): string =>
    requires ? `const ${names} = require(${JSON.stringify(from)});` : `import ${names} from ${JSON.stringify(from)};`;
  const path = portable(relative(dirname(test), file)).replace(/^(?!\.\.\/)/, './');
  const borrowed = borrowedBy(file);
  const needed = borrowed.find((each) => !each.startsWith('define'));
  if (needed) throw new Problem(`the subject's file takes "${needed}" from framecheck`);
  const pick = (all: string): string =>
    listed ? `[${all}.subjects ?? ${all}].flat(2).find(({ name }) => name === ${JSON.stringify(name)})` : all;
  const same = borrowed.map((each) => `${each}: (value) => value`).join(', ');
  const note = '// The subject imports these only for their types.';
  const commonJs = isCommonJs(file) && !/^export /m.test(readFileSync(file, 'utf8'));
  const stub = `data:text/javascript,export const ${borrowed.map((each) => `${each} = (value) => value`).join(', ')}`;
  const standIn = commonJs
    ? [
        take('Module', 'node:module'),
        note,
        'const load = Module._load;',
        `Module._load = (name, ...rest) => (name === "framecheck" ? { ${same} } : load(name, ...rest));`,
      ]
    : vitest
      ? [take('{ vi }', 'vitest'), note, `vi.mock("framecheck", () => ({ ${same} }));`]
      : [
          take('{ register }', 'node:module'),
          note,
          `const hook = \`export const resolve = (name, context, next) => next(name === "framecheck" ? "${stub}" : name, context)\`;`,
          'register("data:text/javascript," + encodeURIComponent(hook));',
        ];
  if (!borrowed.length && (!requires || commonJs)) {
    const top = listed ? [take('all', path), '', `const subject = ${pick('all')};`] : [take('subject', path)];
    return { vitest, take, top, start: [] };
  }
  const start = [
    `const { default: exported } = await import(${JSON.stringify(path)});`,
    `subject = ${pick('exported')};`,
  ];
  return { vitest, take, top: [...(borrowed.length ? standIn : []), '', 'let subject;'], start };
}
