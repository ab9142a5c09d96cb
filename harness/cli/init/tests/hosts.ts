// What the subjects of each language need around them: fields, a build, and steps of the workflow.

import { existsSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { PACKAGE_ROOT } from '../../../core/package.ts';
import { runNow } from '../../../executors/child.ts';
import { projectAround } from '../../../executors/jvm/sources.ts';
import { importPathFor } from '../../../executors/python/environment.ts';
import { buildToolOf, javaSetUp } from '../languages/java.ts';
import { SUBJECTS } from '../languages/language.ts';
import { pythonToolchain } from '../languages/python.ts';
import { pathFrom, projectAt } from '../project.ts';
import { buildScriptOf, type Starter } from '../starter.ts';
import type { Seen } from './seen.ts';
import type { Plan } from './subject-file.ts';
import { forShell } from './taps.ts';

export interface Host extends Pick<Starter, 'build' | 'files' | 'setUp' | 'install'> {
  fieldsFor(seen: Seen): Plan['host'];
  /** The `build` in a form that needs none of the `files`. It is run before the trial. */
  firstBuild?: string;
  /** Its subjects go in one file, since they are then compiled together. */
  together?: boolean;
}

type HostMaker = (project: string, seen: readonly Seen[], command: string) => Host;

const javascript: HostMaker = (project, seen) => {
  const isBuilt = ({ file }: Seen): boolean =>
    /(^|\/)(dist|build|out|generated)\//.test(pathFrom(project, file)) ||
    runNow({ command: ['git', 'check-ignore', '-q', file], cwd: project }).status === 0;
  return { fieldsFor: () => undefined, build: seen.some(isBuilt) ? buildScriptOf(projectAt(project)) : undefined };
};

const python: HostMaker = (project) => ({
  ...pythonToolchain(project),
  fieldsFor({ root, interpreter }) {
    const fields: Record<string, string | string[]> = {};
    const near = (path: string): string => posix.join('..', pathFrom(project, path));
    if (root && !importPathFor(join(project, SUBJECTS)).includes(root)) fields.path = [near(root)];
    // An environment under one of the usual names is found without a word.
    const environment = interpreter && dirname(dirname(interpreter));
    const isFound = [process.env.VIRTUAL_ENV, join(project, '.venv'), join(project, 'venv')].includes(environment);
    if (environment && !isFound && existsSync(join(environment, 'pyvenv.cfg')))
      fields.interpreter = pathFrom(project, interpreter).startsWith('..') ? interpreter : near(interpreter);
    return ['python', fields];
  },
});

const java: HostMaker = (project, seen, command) => {
  const moduleOf = ({ file }: Seen): string => pathFrom(project, projectAround(file));
  const tool = buildToolOf(project, seen.some(moduleOf), command);
  const script = `${SUBJECTS}/class-path.gradle`;
  return {
    build: tool.build,
    firstBuild: tool.build?.replace(script, () => forShell(join(PACKAGE_ROOT, 'templates/gradle/class-path.gradle'))),
    files: tool.files,
    setUp: javaSetUp(project, tool.name),
    together: true,
    fieldsFor: (each) => ['jvm', { classpath: tool.classPath.map((entry) => posix.join('..', moduleOf(each), entry)) }],
  };
};

export const HOSTS: Record<Seen['language'], HostMaker> = { javascript, python, java };
