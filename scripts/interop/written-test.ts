// A finding becomes a test, which fails on the fault and passes on the fix.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Finding } from 'framecheck';
import type { Shell } from '../package/commands.ts';

export function writeTest(shell: Shell, { replay = '' }: Finding, file: string): void {
  shell.run(['node_modules/.bin/framecheck', 'replay', replay.split(' ').at(-1) ?? '', '--write-test', file]);
}

/** `failure` is what `command` prints before the mend, which replaces text in `source`. */
export function failsThenPasses(
  shell: Shell,
  command: string[],
  failure: RegExp,
  source: string,
  mends: string[][],
): void {
  assert.match(shell.run(command, 1), failure);
  const path = join(shell.folder, source);
  const faulty = readFileSync(path, 'utf8');
  writeFileSync(
    path,
    mends.reduce((text, [wrong, right]) => text.replace(wrong, right), faulty),
  );
  shell.run(command);
  writeFileSync(path, faulty);
  console.log(`ok  a written test fails, and passes once ${source} is mended`);
}

const LINES = `import { defineSubject } from 'framecheck';
export default defineSubject({
  name: 'lines',
  samples: ['café\\n'],
  decoder(_, { emit }) {
    const text = new TextDecoder();
    let held = '';
    return {
      write(chunk) {
        const lines = (held + text.decode(chunk)).split('\\n');
        held = lines.pop();
        for (const line of lines) emit({ line });
      },
    };
  },
});`;

export function tryNodeTest(shell: Shell): void {
  writeFileSync(join(shell.folder, 'subject.mjs'), LINES);
  shell.run(
    [
      'node_modules/.bin/framecheck',
      'run',
      'subject.mjs',
      '--checks',
      'segmentation',
      '--effort',
      '0.02',
      '--jobs',
      '1',
    ],
    1,
  );
  writeTest(shell, shell.result().findings[0], 'test/cut.test.mjs');
  const mends = [['decode(chunk)', 'decode(chunk, { stream: true })']];
  failsThenPasses(shell, ['node', '--test', 'test/cut.test.mjs'], /ERR_ASSERTION/, 'subject.mjs', mends);
}
