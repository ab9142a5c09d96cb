// The subject that a project starts with, and an account of how it came about.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { nearPath } from '../../core/files.ts';
import { PACKAGE_ROOT } from '../../core/package.ts';
import { isRecord } from '../../core/problem.ts';
import { type Answers, labelOf } from './answers.ts';
import type { Step } from './package-managers.ts';
import type { Project } from './project.ts';
import { manifestIn, pathFrom, projectAt } from './project.ts';
import { subjectName, subjectText } from './subject-text.ts';
import { bestTrial } from './trial.ts';

/** A line of the output: a word such as "Found", and the rest. */
export type Remark = [word: string, text: string];

export interface Starter {
  /** The text of each subject file, by its path from the project. */
  subjects: Record<string, string>;
  /** Files that only these subjects read. */
  samples?: Record<string, string>;
  /** Subjects that do not work yet, and are not in the config. */
  unfinished?: Record<string, string>;
  remarks: Remark[];
  /** It holds nothing of the project's. */
  stock?: boolean;
  /** The config's `build`. */
  build?: string;
  /** In another language: more files, the workflow's steps that install it, and the command that fetches its packages. */
  files?: Record<string, string>;
  setUp?: Step[];
  install?: string;
}

const all = (word: string, texts: readonly string[]): Remark[] => texts.map((text) => [word, text]);

function example({ skipped }: Answers): Starter {
  const path = 'subjects/lines.ts';
  return {
    subjects: { [path]: readFileSync(join(PACKAGE_ROOT, 'templates', path), 'utf8') },
    stock: true,
    remarks: [
      ['Found', 'no decoder, so the subject is an example. Name yours with --decoder FILE:EXPORT.'],
      ...all('Skipped', skipped),
    ],
  };
}

/** Runs the `build` script of the workspace, or else of the package. */
export function buildScriptOf({ folder, workspace, manager }: Project): string | undefined {
  const place = [workspace, folder].find((each) => {
    const { scripts } = manifestIn(each);
    return isRecord(scripts) && typeof scripts.build === 'string';
  });
  return place && `${place === folder ? '' : `cd ${pathFrom(folder, place)} && `}${manager.name} run build`;
}

export async function starterFor(answers: Answers, project: string): Promise<Starter> {
  if (!answers.decoders.length) return example(answers);
  const folder = join(project, 'subjects');
  const { draft, failure, notes, needsBuilding } = await bestTrial(answers, folder);
  const { decoder, samples, format, traits = {} } = draft;
  const path = `subjects/${subjectName(decoder)}.ts`;
  const others = answers.decoders.filter((each) => each !== decoder).slice(0, 5);
  const directions = samples.flatMap(({ file, ...ports }) =>
    Object.entries(ports).map(([side, port]) => `that it reads what goes ${side} port ${port} in ${nearPath(file)}`),
  );
  const pinned = Object.entries(traits).map(([trait, value]) => `${trait}=${value}`);
  const toEdit = samples.length || format ? '"decoder" and "samples"' : '"samples"';
  const remarks: Remark[] = [
    ['Found', `${labelOf(decoder)}, ${decoder.style}`],
    ...samples.map(({ file }): Remark => ['Found', nearPath(file)]),
    ...others.map((other): Remark => ['Skipped', `${labelOf(other)}. Choose it with --decoder.`]),
    ...all('Skipped', answers.skipped),
    ...all('Guessed', [...decoder.guesses, ...directions]),
    ['Tried', failure ? `it, and saw nothing: ${failure}` : `it${format ? ` as ${format}` : ', and frames came out'}`],
    ...all('Note', notes),
  ];
  if (failure)
    remarks.push(['Edit', `${toEdit} in ${nearPath(join(project, path))}. See docs/subjects.md in the package.`]);
  if (pinned.length) remarks.push(['Pinned', pinned.join(' ')]);
  if (!failure && !format)
    remarks.push(['Note', 'Give a sample its "frames", or a decoder that drops one under every cut will pass.']);
  const build = needsBuilding ? buildScriptOf(projectAt(project)) : undefined;
  return { subjects: { [path]: subjectText(draft, folder) }, remarks, build };
}
