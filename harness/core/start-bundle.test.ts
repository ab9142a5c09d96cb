import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMAND, ROOT, Sandbox } from '../cli/fixtures/sandbox.ts';

const SUBJECT = `export default { name: 's', samples: ['ab'], decoder: (_, { emit }) => ({
  write(chunk) { emit(chunk.length > 1 ? 'whole' : chunk.none.length); },
}) };`;

function project(cache = 'cache') {
  const box = new Sandbox({ 's.mjs': SUBJECT });
  const env = { ...process.env, FRAMECHECK_CACHE: box.path(cache) };
  const placesOfCrash = (command = COMMAND) => {
    const args = [command, 'run', 's.mjs', '--checks', 'segmentation', '--effort', '0.01', '--jobs', '1'];
    expect(spawnSync(process.execPath, args, { cwd: box.folder, env }).status).toBe(1);
    const { findings } = JSON.parse(box.read('reports/latest/result.json'));
    return findings.find(({ kind }) => kind === 'crash').at.map(({ file, line }) => `${file}:${line}`);
  };
  return { box, placesOfCrash };
}

test('two installations that share a cache each know their own code from the subject’s', () => {
  const { box, placesOfCrash } = project();
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), box.path(`other/${name}`), { recursive: true });
  for (const name of ['node_modules', 'vectors']) symlinkSync(join(ROOT, name), box.path(`other/${name}`), 'junction');
  const places = [placesOfCrash(), placesOfCrash(box.path('other/dist/harness/cli/main.js'))];
  expect(places).toEqual([['s.mjs:2'], ['s.mjs:2']]);
});

test.each([
  ['empty', ''],
  ['not bytecode', 'x'.repeat(5000)],
])('a cached file that is %s is passed over', (_, content) => {
  const { box, placesOfCrash } = project();
  placesOfCrash();
  for (const name of readdirSync(box.path('cache/compiled')))
    writeFileSync(box.path(`cache/compiled/${name}`), content);
  expect(placesOfCrash()).toEqual(['s.mjs:2']);
});

test('a cache that cannot be made costs only time', () => {
  expect(project('s.mjs/cache').placesOfCrash()).toEqual(['s.mjs:2']);
});
