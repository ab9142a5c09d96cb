import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../../harness/cli/fixtures/sandbox.ts';

const QUICKLY = ['--checks', 'ownership', '--effort', '0.05'];

/** Line encoders in a process. Each does something else with the messages that were not flushed. */
const ADAPTER = `
import { createInterface } from 'node:readline';
const WAYS = {
  writes: (frames) => frames,
  fails: () => [{ error: 'any', message: 'closed' }],
  loses: () => [],
  garbles: () => [{ frame: 'ff00ff' }, { error: 'any', message: 'closed' }],
  crashes: () => [{ error: 'any', message: 'out of bounds', crash: true }],
};
const subjects = Object.keys(WAYS).map((id) => ({ id, format: 'line', roles: ['encode'] }));
console.log(JSON.stringify({ protocol: 1, name: 'p', audits: true, subjects }));
for await (const line of createInterface({ input: process.stdin })) {
  const { subject, cases } = JSON.parse(line);
  const transcripts = cases.map(({ chunks, unflushed }) => {
    const frames = chunks.map((chunk) => ({ frame: chunk + '0a' }));
    const events = unflushed && chunks.length ? WAYS[subject](frames) : frames;
    return { events: events.map((event) => ({ ...event, after: chunks.length })), live: 0 };
  });
  console.log(JSON.stringify({ transcripts }));
}`;

const found = ({ findings }) => [...new Set(findings.map(({ subject, kind }) => `${subject} ${kind}`))].sort();
const passed = ({ subjects }) => subjects.filter(({ status }) => status === 'passed').map(({ name }) => name);

test('an encoder that is given up with messages held must not leak or crash', async () => {
  const { result } = await new Sandbox().run('run', join(ROOT, 'impls/faulty/ownership/unflushed.ts'), ...QUICKLY);
  expect(found(result)).toEqual(['crashes-when-given-up crash', 'leaks-them leak']);
  expect(passed(result)).toEqual(['writes-them']);
});

test('an encoder that is closed with no flush must write its messages or fail them', async () => {
  const subject = "export default { name: 'p', command: ['node', 'adapter.mjs'] };";
  const sandbox = new Sandbox({ 'adapter.mjs': ADAPTER, 'subject.mjs': subject });
  const { result, stderr } = await sandbox.run('run', 'subject.mjs', ...QUICKLY);
  expect(found(result), stderr).toEqual(['p/crashes crash', 'p/garbles wrong-output', 'p/loses wrong-output']);
  expect(passed(result).sort()).toEqual(['p/fails', 'p/writes']);
});
