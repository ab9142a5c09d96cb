import { expect, test } from 'vitest';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';

/** A correct subject that notes its process, and then does `mischief`. */
const subject = (name: string, mischief = '') => `
import { writeFileSync } from 'node:fs';
import split2 from 'split2';
let first = true;
export default { name: '${name}', format: 'line', decoder() {
  if (first) { writeFileSync('${name}.pid', String(process.pid)); ${mischief} }
  first = false;
  return split2();
} };`;

test('a worker goes on to the next subject only while nothing in it has been tampered with', async () => {
  const sandbox = new Sandbox({
    'subjects/a.mjs': subject('a'),
    'subjects/b.mjs': subject('b', 'Buffer.prototype.extra = () => {};'),
    'subjects/c.mjs': subject('c', 'setInterval(() => {}, 1000);'),
    'subjects/d.mjs': subject('d'),
  });
  const { code } = await sandbox.run('run', 'subjects', '--checks', 'vectors', '--jobs', '1');
  const [a, b, c, d] = ['a', 'b', 'c', 'd'].map((name) => sandbox.read(`${name}.pid`));
  expect([code, a === b, b === c, c === d]).toEqual([0, true, false, false]);
});
