// Twisted has no deviation to confirm. This runs the Python code of two guides as they print it.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Result } from 'framecheck';
import { PYTHON } from './environment.ts';

const ROOT = join(import.meta.dirname, '../..');

function printed(language: string, guide = 'docs/processes.md', heading = 'A minimal adapter'): string {
  const page = readFileSync(join(ROOT, guide), 'utf8');
  const section = page.split(/^## /m).find((text) => text.startsWith(heading)) ?? '';
  const blocks = [...section.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))];
  assert.ok(blocks.length, `${guide} has no ${language} under "${heading}"`);
  return blocks.map(([, code]) => code).join('\n\n');
}

function check(adapter: string, subject: string, exitCode: number, ...options: string[]): Result {
  const folder = mkdtempSync(join(tmpdir(), 'minimal-adapter-'));
  try {
    writeFileSync(join(folder, 'adapter.py'), adapter);
    writeFileSync(join(folder, 'subject.mjs'), subject);
    const args = [join(ROOT, 'dist/harness/cli/main.js'), 'run', 'subject.mjs', '--effort', '0.05', ...options];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
    assert.equal(status, exitCode, stdout + stderr);
    return JSON.parse(readFileSync(join(folder, 'reports/latest/result.json'), 'utf8'));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export default function confirm(): void {
  const adapter = printed('python');
  const [subject] = check(adapter, printed('js'), 0).subjects;
  assert.equal(subject.name, 'readline');
  assert.ok(subject.cases > 100, `only ${subject.cases} cases ran`);

  const endsAtEmptyChunk = adapter.replace('while self.after <', 'if self.after <');
  const { findings } = check(endsAtEmptyChunk, printed('js'), 1, '--checks', 'segmentation');
  assert.ok(
    findings.some(({ chunks }) => chunks?.includes('')),
    'an adapter that takes an empty chunk for the end was not shown one',
  );

  const netstrings = {
    name: 'netstrings',
    samples: [{ text: '1:a,2:bc,', frames: ['a', 'bc'] }],
    python: { decoder: 'adapter:Decoder', interpreter: PYTHON },
  };
  const wrapper = printed('python', 'docs/python.md', 'Twisted');
  const [{ checks }] = check(
    wrapper,
    `export default ${JSON.stringify(netstrings)}`,
    0,
    '--checks',
    'vectors',
  ).subjects;
  assert.equal(checks.vectors.status, 'passed');
}
