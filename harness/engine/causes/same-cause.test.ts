import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { type Ran, ROOT, Sandbox } from '../../cli/fixtures/sandbox.ts';

const SOURCE = readFileSync(join(ROOT, 'harness/engine/fixtures/branches.ts'), 'utf8');
const FLAGS = ['--checks', 'segmentation', '--effort', '0.05'];
const sandbox = new Sandbox({ 'a.ts': SOURCE });

let ran: Ran;
beforeAll(async () => {
  ran = await sandbox.run('run', 'a.ts', ...FLAGS);
});

const findingsOf = (name) => ran.result.findings.filter(({ subject }) => subject === name);
const lineOf = (flaw) => SOURCE.split('\n').findIndex((text) => text.endsWith(`// ${flaw}`)) + 1;

test.each(['name and note', 'count and total', 'size and sum', 'name and count'])(
  'the faults of "%s" stay two, each with its own line and an input that is not rejected',
  (name) => {
    const findings = findingsOf(name).sort((a, b) => a.at[0].line - b.at[0].line);
    expect(findings.map(({ at, valid }) => [at, valid !== false])).toEqual(
      name.split(' and ').map((flaw) => [expect.arrayContaining([{ file: 'a.ts', line: lineOf(flaw) }]), true]),
    );
    expect(findings[0].id).not.toBe(findings[1].id);
  },
);

test('the decoder without the faults passes', () => {
  expect(ran.result.subjects.find(({ name }) => name === 'right typed').status).toBe('passed');
});

test('the terminal shows the likeliest line', () => {
  expect(ran.stdout).toContain(`at        a.ts:${lineOf('name')}`);
  expect(ran.stdout).toMatch(/> \d+ \| +text \+= part.toString\(\); \/\/ name/);
});

test('crashes keep their ids when their lines move', async () => {
  const moved = `\n\n${SOURCE.replace(/export default .*/s, "export default typed('size', 'sum');")}`;
  const { result } = await new Sandbox({ 'a.ts': moved }).run('run', 'a.ts', ...FLAGS);
  expect(result.findings.map(({ id, at }) => [id, at[0].line - 2])).toEqual(
    findingsOf('size and sum').map(({ id, at }) => [id, at[0].line]),
  );
});

test('a fault that shows on any second byte is one finding', { tags: 'slow' }, async () => {
  const { result } = await new Sandbox().run('run', join(ROOT, 'impls/protocols/iconv-lite.ts'), '--effort', '0.1');
  expect(result.findings.map(({ at }) => at[0].file)).toEqual([expect.stringContaining('dbcs-codec.js')]);
});

test('an extra frame is one finding, though it also stands where errors are due', { tags: 'slow' }, async () => {
  const subject = `import { JsonObjectDecoder, toPush } from 'framecheck/reference';
    export default {
      name: 'extra', format: 'json', options: { streamArrayElements: true }, varies: ['maxLength'],
      decoder(options, context) {
        const inner = toPush(new JsonObjectDecoder(options), context);
        let seen = '';
        return { ...inner, write(chunk) {
          const short = seen.length < 2;
          if (short) seen += chunk.toString('latin1');
          if (short && seen.startsWith('[]')) context.emit('');
          inner.write(chunk);
        } };
      },
    };`;
  const { result, stderr } = await new Sandbox({ 'a.mjs': subject }).run(
    'run',
    'a.mjs',
    '--checks',
    'segmentation,properties',
    '--effort',
    '0.3',
  );
  expect(
    result.findings.map(({ kind, chunks }) => [kind, chunks.join('|')]),
    stderr,
  ).toEqual([['wrong-output', '5b5d']]);
});
