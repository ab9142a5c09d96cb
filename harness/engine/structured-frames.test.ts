import { expect, test } from 'vitest';
import { Sandbox } from '../cli/fixtures/sandbox.ts';

const SUBJECTS = `import { fc } from 'framecheck';
const format = {
  name: 'pairs',
  model: (input) => Array.from({ length: input.length >> 1 }, (_, n) => ({ frame: { key: input[2 * n], value: input.subarray(2 * n + 1, 2 * n + 2) } })),
  generate: () => ({ valid: fc.uint8Array({ maxLength: 6 }) }),
};
const decoder = (mask) => (_, { emit }) => {
  let key;
  return { write(chunk) { for (const byte of chunk) key = key === undefined ? byte & mask : void emit({ key, value: Buffer.of(byte) }); } };
};
export default [{ name: 'right', format, decoder: decoder(0xff) }, { name: 'wrong', format, decoder: decoder(0x7f) }];`;

test("objects are compared with a model's, and pass from a finding into a vector", async () => {
  const box = new Sandbox({ 's.mjs': SUBJECTS });
  const { result } = await box.run('run', 's.mjs', '--checks', 'properties', '--effort', '0.1');
  expect(result.subjects.map(({ status }) => status)).toEqual(['passed', 'failed']);
  const [{ expected, actual, replay }] = result.findings;
  expect([expected[0].value, actual[0].value]).toEqual(['{key: 128, value: <61>}', '{key: 0, value: <61>}']);
  await box.run('vectors', 'add', replay.split(' ').at(-1), '--to', 'v.json');
  expect(JSON.parse(box.read('v.json')).vectors[0].expect).toEqual([{ value: { key: 128, value: { $hex: '61' } } }]);
  const again = await box.run('run', 's.mjs', '--checks', 'vectors', '--vectors', 'v.json');
  expect(again.result.subjects.map(({ status }) => status)).toEqual(['passed', 'failed']);
});
