// The GitHub workflow: a list of jobs, of which the gate is a list of parts.
import { posix } from 'node:path';
import { DEFAULT_OUT } from '../../run/settings.ts';
import type { Step } from './package-managers.ts';
import { type Project, pathFrom } from './project.ts';
import type { Starter } from './starter.ts';

type Toolchain = Pick<Starter, 'setUp' | 'build'>;
type Part = (project: Project, toolchain: Toolchain) => Step[];

/** GitHub fills these in. They go to `env`, and never into a command. */
const expression = (text: string): string => `\${{ ${text} }}`;
const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

function runIn(folder: string, { repository }: Project, command: string): Step {
  const path = pathFrom(repository, folder);
  return [`run: ${command}`, ...(path ? [`working-directory: ${JSON.stringify(path)}`] : [])];
}

function framecheckRun(project: Project, ...flags: string[]): Step {
  const words = [project.manager.exec, 'framecheck run', ...flags, '--reporter github,html,junit'];
  return runIn(project.folder, project, words.join(' '));
}

const checkOut: Part = () => [
  ['uses: actions/checkout@v7', 'with:', '  fetch-depth: 0 # a pull request is compared with its base'],
];

const install: Part = (project) => [
  ['uses: actions/setup-node@v7', 'with:', '  node-version: lts/*'],
  ...(project.manager.setUp?.(project.clues) ?? []),
  runIn(project.workspace, project, project.manager.install),
];

const buildSubject: Part = (project, { setUp = [], build = [] }) => [
  ...setUp,
  ...build.map((command) => runIn(project.folder, project, command)),
];

const checkPush: Part = (project) => [["if: github.event_name != 'pull_request'", ...framecheckRun(project)]];

const checkPullRequest: Part = (project) => [
  [
    "if: github.event_name == 'pull_request'",
    ...framecheckRun(project, '--against "git:$BASE_SHA"'),
    'env:',
    `  BASE_SHA: ${expression('github.event.pull_request.base.sha')}`,
  ],
];

const keepReports: Part = ({ repository, folder }) => [
  [
    'uses: actions/upload-artifact@v7',
    'if: always()',
    'with:',
    '  name: framecheck',
    `  path: ${JSON.stringify(posix.join(pathFrom(repository, folder), DEFAULT_OUT))}`,
  ],
];

const GATE: readonly Part[] = [checkOut, install, buildSubject, checkPush, checkPullRequest, keepReports];

function gate(project: Project, toolchain: Toolchain): string[] {
  const steps = GATE.flatMap((part) => part(project, toolchain)).flatMap(([first, ...rest]) => [
    `- ${first}`,
    ...indented(rest),
  ]);
  return ['framecheck:', ...indented(['runs-on: ubuntu-latest', 'steps:', ...indented(steps)])];
}

const JOBS: readonly ((project: Project, toolchain: Toolchain) => string[])[] = [gate];

export function workflowText(project: Project, toolchain: Toolchain = {}): string {
  const head = ['name: framecheck', 'on: [push, pull_request]', 'permissions:', '  contents: read', 'jobs:'];
  return `${[...head, ...indented(JOBS.flatMap((job) => job(project, toolchain)))].join('\n')}\n`;
}
