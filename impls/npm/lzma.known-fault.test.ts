/** @module-tag slow */
import { expect, test } from 'vitest';
import { Sandbox } from '../../harness/cli/fixtures/sandbox.ts';
import { readBack } from '../../harness/formats/lzma/read-back.ts';

const subject = `
import lzma from 'lzma';
export default { name: 'lzma', format: 'lzma', decode: (bytes) => Buffer.from(lzma.decompress(bytes)) };`;

// The package also hangs on some inputs, and the short timeout keeps those cheap.
test.each(['vectors', 'properties'])(
  'the %s check finds that lzma 2.3.2 reads an overlong form as text, and shrinks it',
  async (check) => {
    const args = ['--checks', check, '--effort', '0.5', '--timeout', '300ms', '--memory', '64MiB'];
    const { result } = await new Sandbox({ 'subject.mjs': subject }).run('run', 'subject.mjs', ...args);
    const contents = result.findings
      .filter(({ kind }) => kind === 'wrong-output')
      .map(({ chunks }) => readBack(Buffer.from(chunks.join(''), 'hex'), {}).toString('hex'));
    expect(contents).toContainEqual(expect.stringMatching(/^(c[01]|e0[89].)[89ab].$/));
  },
  120_000,
);
