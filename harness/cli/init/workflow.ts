// The GitHub workflows: the gate, and one that publishes a report. A job is a list of parts.

import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { DEFAULT_OUT } from '../../run/settings/settings.ts';
import type { Step } from './package-managers.ts';
import { expression, literal } from './package-managers.ts';
import { type Project, pathFrom } from './project.ts';
import type { Starter } from './starter.ts';

type Toolchain = Pick<Starter, 'setUp' | 'install'>;
type Part = (project: Project, toolchain: Toolchain) => Step[];

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

function runIn(folder: string, { repository }: Project, command: string): Step {
  const path = pathFrom(repository, folder);
  return [`run: ${command}`, ...(path ? [`working-directory: ${literal(path)}`] : [])];
}

function framecheckRun(project: Project, ...flags: string[]): Step {
  const words = [project.manager.exec, 'framecheck run', ...flags, '--reporter github,html,junit'];
  return runIn(project.folder, project, words.join(' '));
}

const submodulesOf = ({ repository }: Project): string[] =>
  existsSync(join(repository, '.gitmodules')) ? ['  submodules: recursive'] : [];

const checkOut: Part = (project) => [
  [
    'uses: actions/checkout@v7',
    'with:',
    '  fetch-depth: 0 # a pull request is compared with its base',
    ...submodulesOf(project),
  ],
];

const install: Part = (project) => [
  ['uses: actions/setup-node@v7', 'with:', '  node-version: lts/*'],
  ...(project.manager.setUp?.(project.clues) ?? []),
  runIn(project.workspace, project, project.manager.install),
];

const setUpLanguage: Part = (project, { setUp = [], install: command }) => [
  ...setUp,
  ...(command ? [runIn(project.folder, project, command)] : []),
];

const checkPush: Part = (project) => [["if: github.event_name != 'pull_request'", ...framecheckRun(project)]];

/** GitHub checks out a merge into the base branch as it is now. `pull_request.base.sha` may be an older commit of it. */
const checkPullRequest: Part = (project) => [
  ["if: github.event_name == 'pull_request'", ...framecheckRun(project, '--against git:HEAD^1')],
];

const keepReports: Part = ({ repository, folder }) => [
  [
    'uses: actions/upload-artifact@v7',
    'if: always()',
    'with:',
    '  name: framecheck',
    `  path: ${literal(posix.join(pathFrom(repository, folder), DEFAULT_OUT))}`,
  ],
];

/** Findings are what the report is for, so only a run that could not be made stops it. */
const drawSite: Part = (project) => [
  runIn(
    project.folder,
    project,
    `${project.manager.exec} framecheck run --reporter compatibility,badge --out site || [ $? -eq 1 ]`,
  ),
  runIn(project.folder, project, 'mv site/compatibility.html site/index.html'),
  [
    'uses: actions/upload-pages-artifact@v5',
    'with:',
    `  path: ${literal(posix.join(pathFrom(project.repository, project.folder), 'site'))}`,
  ],
];

function job(name: string, steps: readonly Step[], ...settings: string[]): string[] {
  const listed = steps.flatMap(([first, ...rest]) => [`- ${first}`, ...indented(rest)]);
  return [`${name}:`, ...indented([...settings, 'runs-on: ubuntu-latest', 'steps:', ...indented(listed)])];
}

function workflow(head: readonly string[], ...jobs: string[][]): string {
  return `${[...head, 'permissions:', '  contents: read', 'jobs:', ...indented(jobs.flat())].join('\n')}\n`;
}

export function workflowText(project: Project, toolchain: Toolchain = {}): string {
  const parts = [checkOut, install, setUpLanguage, checkPush, checkPullRequest, keepReports];
  const steps = parts.flatMap((part) => part(project, toolchain));
  return workflow(['name: framecheck', 'on: [push, pull_request]'], job('framecheck', steps));
}

/** The subjects run in a job that may not publish. */
export function pagesWorkflowText(project: Project, toolchain: Toolchain = {}): string {
  const steps = [install, setUpLanguage, drawSite].flatMap((part) => part(project, toolchain));
  return workflow(
    ['name: compatibility report', 'on: [push, workflow_dispatch]', 'concurrency: pages'],
    job(
      'report',
      [['uses: actions/checkout@v7', ...submodulesOf(project).flatMap((line) => ['with:', line])], ...steps],
      'if: github.ref_name == github.event.repository.default_branch',
    ),
    job(
      'publish',
      [['uses: actions/deploy-pages@v5', 'id: pages']],
      'needs: report',
      'permissions: { pages: write, id-token: write }',
      'environment:',
      '  name: github-pages',
      `  url: ${expression('steps.pages.outputs.page_url')}`,
    ),
  );
}
