// A Python user's first hour: a new project, a decoder to dataclasses, and one sample.

import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Finding, Python } from 'framecheck';
import type { Shell } from '../package/commands.ts';
import { failsThenPasses, writeTest } from './written-test.ts';

const FAULTY = 'src/acme/faulty.py';
const DECODER = 'acme.codec:Decoder';

/** `shell` is in a new folder that has the package installed. */
export function tryPython(shell: Shell): void {
  cpSync('scripts/interop/python', shell.folder, { recursive: true });
  shell.run(['python3', '-m', 'venv', '--without-pip', '.venv']);
  const lines = readFileSync(join(shell.folder, FAULTY), 'utf8').split('\n');
  const run = (python: Python, code: number, verb: string, ...flags: string[]): Finding[] => {
    const subject = { name: 'commands', samples: ['SET colour red\r\nGET café\r\n'], python };
    writeFileSync(join(shell.folder, 'subject.json'), JSON.stringify(subject));
    shell.run(['node_modules/.bin/framecheck', verb, 'subject.json', '--jobs', '1', ...flags], code);
    return shell.result().findings;
  };
  const expectOne = (name: string, kind: string, among: number, verb: string, ...flags: string[]): void => {
    const findings = run({ decoder: `acme.faulty:${name}` }, 1, verb, ...flags);
    assert.deepEqual(
      findings.map((finding) => finding.kind),
      [kind],
      name,
    );
    const line = 1 + lines.findIndex((text) => text.endsWith(`# ${name}`));
    const at = findings[0].at?.slice(0, among) ?? [];
    assert.ok(
      !among || at.some((place) => place.file === FAULTY && place.line === line),
      `${name} is at ${JSON.stringify(at)}`,
    );
    console.log(`ok  Python: ${name}, ${findings[0].summary}`);
  };

  assert.deepEqual(run({ decoder: DECODER, encoder: 'acme.codec:Encoder' }, 0, 'run', '--effort', '0.1'), []);
  const [{ reach, oracles }] = shell.result().subjects;
  assert.ok(reach && reach.reached > 0.8 * reach.total, 'its branches were not seen');
  assert.ok(oracles?.includes('round-trip'), 'its encoder did not run');
  assert.deepEqual(run({ decoder: DECODER }, 0, 'run', '--checks', 'growth'), []);
  assert.equal(shell.result().subjects[0].checks.growth.status, 'passed');
  console.log('ok  Python: the right decoder passes');

  expectOne('Cut', 'wrong-output', 3, 'run', '--checks', 'segmentation', '--effort', '0.1');
  writeTest(shell, shell.result().findings[0], 'tests/test_cut.py');
  shell.run(['python3', '-m', 'pip', 'install', '-q', '--no-compile', '--target', '../pytest', 'pytest==8.3.5']);
  const pytest = [
    'env',
    'PYTHONPATH=../pytest',
    'PYTEST_DISABLE_PLUGIN_AUTOLOAD=1',
    'python3',
    '-B',
    '-m',
    'pytest',
    'tests',
  ];
  failsThenPasses(shell, pytest, /1 failed/, FAULTY, [['not in chunk', 'not in self.held']]);
  expectOne('Keyword', 'crash', 1, 'fuzz', '--time', '60s', '--bail');
  expectOne('Rescan', 'superlinear', 3, 'run', '--checks', 'growth');

  for (const folder of ['src', 'node_modules/framecheck/adapters'])
    assert.doesNotMatch(readdirSync(join(shell.folder, folder), { recursive: true }).join(), /__pycache__/);
}
