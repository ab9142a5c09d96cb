import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { Sandbox } from '../fixtures/sandbox.ts';
import { installWarnings } from './install-warnings.ts';
import { projectAt } from './project.ts';
import { workflowText } from './workflow.ts';

const projectOf = (files, folder = '') => projectAt(new Sandbox({ '.git/HEAD': '', ...files }).path(folder));
const stepsOf = (...args) => parse(workflowText(projectOf(...args))).jobs.framecheck.steps;
const manifest = (fields) => ({ 'package.json': JSON.stringify(fields) });

test.each([
  [{}, 'npm ci', 'npx --no --'],
  [{ 'pnpm-lock.yaml': '', 'package-lock.json': '' }, 'pnpm install --frozen-lockfile', 'pnpm exec'],
  [{ 'yarn.lock': '# yarn lockfile v1' }, 'yarn install --frozen-lockfile', 'yarn run'],
  [{ 'yarn.lock': '__metadata:\n  version: 8' }, 'yarn install --immutable', 'yarn run'],
  [{ ...manifest({ packageManager: 'yarn@4.9.1' }), 'pnpm-lock.yaml': '' }, 'yarn install --immutable', 'yarn run'],
  [{ 'bun.lock': '' }, 'bun install --frozen-lockfile', 'bun run'],
])('the workflow for %j installs with %s', (files, install, exec) => {
  expect(stepsOf(files).map(({ run }) => run)).toEqual(
    expect.arrayContaining([install, `${exec} framecheck run --reporter github,html,junit`]),
  );
});

test('pnpm is given exactly one version', () => {
  const inputs = (files) => stepsOf(files).find(({ uses }) => uses?.startsWith('pnpm/')).with;
  expect(inputs({ 'pnpm-lock.yaml': "lockfileVersion: '6.0'" })).toEqual({ version: 8 });
  expect(inputs(manifest({ packageManager: 'pnpm@10.1.0' }))).toEqual({ package_json_file: 'package.json' });
});

test('a package of a workspace is installed at the root, and checked in its folder', () => {
  const steps = stepsOf({ 'pnpm-workspace.yaml': '', 'pnpm-lock.yaml': '', 'libs/a b/package.json': '{}' }, 'libs/a b');
  expect(steps.filter(({ run }) => run).map((step) => [step.run.slice(0, 9), step['working-directory']])).toEqual([
    ['pnpm inst', undefined],
    ['pnpm exec', 'libs/a b'],
    ['pnpm exec', 'libs/a b'],
  ]);
  expect(steps.at(-1).with.path).toBe('libs/a b/reports/latest');
});

test("a pull request's merge commit is compared with its first parent, and submodules are checked out", () => {
  const steps = stepsOf({ '.gitmodules': '' });
  expect(steps[0].with).toEqual({ 'fetch-depth': 0, submodules: 'recursive' });
  expect(steps.find(({ run }) => run?.includes('--against git:HEAD^1 ')).if).toBe(
    "github.event_name == 'pull_request'",
  );
  expect(steps.filter(({ run }) => run?.includes('{{'))).toEqual([]);
});

test("an expression in a folder's name stays text", () => {
  const open = '$'.concat('{{');
  const steps = stepsOf({ 'pnpm-workspace.yaml': '', [`${open} x }}/package.json`]: '{}' }, `${open} x }}`);
  expect(steps.at(-2)['working-directory']).toBe(`${open} '${open}' }} x }}`);
  expect(steps.at(-1).with.path).toBe(`${open} '${open}' }} x }}/reports/latest`);
});

test('a Go module is not told to make a folder named vendor', () => {
  expect(installWarnings(projectOf({ 'go.mod': '' }))[0]).toContain('mkdir -p third_party');
});

test.each([
  ['file:../framecheck', true],
  ['link:/opt/framecheck', true],
  ['../framecheck-0.1.0.tgz', true],
  ['git+file:///opt/framecheck', true],
  [undefined, true],
  ['file:vendor/framecheck-0.1.0.tgz', false],
  ['git+https://example.com/framecheck.git', false],
])('an install from %s is warned of: %s', (framecheck, warns) => {
  const project = projectOf({
    ...manifest({ devDependencies: { framecheck } }),
    'pnpm-lock.yaml': 'lockfileVersion: 9',
  });
  expect(installWarnings(project)).toEqual(warns ? [expect.stringContaining('pnpm add --save-dev ./vendor/')] : []);
});
