import { expect, it } from 'vitest';
import { Sandbox } from '../cli/fixtures/sandbox.ts';

it('lets a decoder limit only its unfinished input, once it declares that limit', async () => {
  const box = new Sandbox({
    's.mjs': `const lines = (name, limit, maxBuffered) => ({ name, maxBuffered, samples: ['a'.repeat(2100) + '\\n'],
      decoder: (_, { emit }, held = '') => ({ write(chunk) {
        const all = (held + chunk.toString('latin1')).split('\\n');
        held = all.pop();
        for (const line of all) emit({ size: line.length });
        if (held.length > limit) throw new Error('too long');
      } }) });
    export default [lines('silent', 2048), lines('declared', 2048, 2048), lines('early', 2000, 2048)];`,
  });
  const { result } = await box.run('run', 's.mjs', '--checks', 'segmentation', '--effort', '0.01');
  expect(result.subjects.map(({ checks }) => checks.segmentation.status)).toEqual(['failed', 'passed', 'failed']);
  expect(result.findings.find(({ subject }) => subject === 'silent')?.hint).toContain('maxBuffered: 2048');
});
