import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { moduleOf } from '../fixtures/lines.ts';
import { COMMAND, Sandbox } from '../fixtures/sandbox.ts';

test('the Pages workflow publishes a report with findings, and none of a run that could not be made', async () => {
  const box = new Sandbox({
    'framecheck.config.mjs': "export default { subjects: ['a.mjs'], checks: ['vectors'], jobs: 1 };",
  });
  await box.run('init', '--pages', '--yes');
  const { report, publish } = parse(box.read('.github/workflows/framecheck-pages.yml')).jobs;
  expect([report.permissions, publish.permissions]).toEqual([undefined, { pages: 'write', 'id-token': 'write' }]);
  const script = report.steps
    .flatMap(({ run }) => (/site/.test(run) ? run.replace(/^.*framecheck/, `node ${COMMAND}`) : []))
    .join('\n');
  const status = () => spawnSync('bash', ['-ec', script], { cwd: box.folder }).status;
  expect(status()).toBe(1);
  box.write('a.mjs', moduleOf("lines('a', (line) => line.subarray(0, 2))"));
  expect(status()).toBe(0);
  expect(box.read(`${report.steps.at(-1).with.path}/index.html`)).toMatch(/1 library on 1 format: \d+ faults? in 1/);
});
