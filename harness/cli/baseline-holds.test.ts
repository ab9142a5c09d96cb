import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, Sandbox } from './fixtures/sandbox.ts';

test('a run passes against the baseline just written, though its faults have further symptoms', {
  tags: 'slow',
}, async () => {
  const sandbox = new Sandbox({
    's.mjs': `import all from ${JSON.stringify(join(ROOT, 'impls/faulty/framers/line.ts'))};
      export default all.filter(({ name }) => /at-the-limit|counts-the-cr/.test(name));`,
  });
  const flags = ['s.mjs', '--checks', 'vectors,properties', '--effort', '0.2'];
  const written = await sandbox.run('baseline', ...flags);
  expect(written.result.findings).toHaveLength(2);
  expect((await sandbox.run('run', ...flags)).code).toBe(0);
});
