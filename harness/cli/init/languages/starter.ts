// The start of a project whose decoder is not in JavaScript.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { nearPath } from '../../../core/files.ts';
import { at, unknown } from '../../../core/problem.ts';
import { formatNamed, type InitFlags } from '../answers.ts';
import { findDecoders } from '../find-decoders.ts';
import { namedSamples, usableSamples } from '../find-samples.ts';
import { projectFiles } from '../project-files.ts';
import type { Remark, Starter } from '../starter.ts';
import { inputLines } from '../subject-text.ts';
import { go, rust } from './adapters.ts';
import { java } from './java.ts';
import { type Language, SUBJECTS } from './language.ts';
import { python } from './python.ts';

const LANGUAGES: Record<string, Language | undefined> = { javascript: undefined, java, python, go, rust };
const EXAMPLE_SAMPLES = "samples: [{ text: 'one\\ntwo\\n', frames: ['one', 'two'] }],";

/** Nothing means JavaScript. */
export function languageOf(project: string, { language, decoder }: InitFlags): Language | undefined {
  if (language !== undefined)
    return at('--language', () => {
      if (!Object.hasOwn(LANGUAGES, language)) throw unknown('language', language, Object.keys(LANGUAGES));
      return LANGUAGES[language];
    });
  const marked = Object.values(LANGUAGES).find((each) => each?.markers.some((name) => existsSync(join(project, name))));
  if (!marked) return undefined;
  const inJavaScript =
    /\.[cm]?[jt]sx?(:|$)/.test(decoder ?? '') ||
    findDecoders(projectFiles(project).sources).some(({ name }) => decoder === undefined || name === decoder);
  return inJavaScript ? undefined : marked;
}

export function starterIn(language: Language, project: string, flags: InitFlags): Starter {
  const files = projectFiles(project);
  const { name, lines, example, remarks, ...rest } = language.start(project, files.foreign, flags.decoder);
  const path = `${SUBJECTS}/${name}.ts`;
  const format = flags.format && at('--format', () => formatNamed(flags.format ?? ''));
  // Samples that were only found would not suit the example.
  const { samples, skipped } = flags.samples
    ? { samples: at('--samples', () => namedSamples(flags.samples ?? [], project)), skipped: [] }
    : usableSamples(example ? [] : files.samples);
  const hasInput = samples.length > 0 || Boolean(format);
  const chosen = samples.map(({ file, directions }) => ({ file, ...directions[0] }));
  const input =
    example && !hasInput ? [EXAMPLE_SAMPLES] : inputLines({ samples: chosen, format }, join(project, SUBJECTS));
  const near = (file: string): string => nearPath(join(project, file));
  remarks.push(
    ...samples.map(({ file }): Remark => ['Found', nearPath(file)]),
    ...skipped.map((text): Remark => ['Skipped', text]),
  );
  if (example)
    remarks.push(['Edit', `${near(example)}: it runs an example that cuts lines. Put your decoder in its place.`]);
  if (!hasInput) remarks.push(['Edit', `"samples" in ${near(path)}: give it some of what your decoder reads.`]);
  const fields = [`name: '${name}',`, ...input, ...lines].map((line) => `  ${line}\n`);
  return { ...rest, subjects: { [path]: `export default {\n${fields.join('')}};\n` }, remarks };
}
