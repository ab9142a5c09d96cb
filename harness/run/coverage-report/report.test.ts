import { expect, test } from 'vitest';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';

const SUBJECT = `import split2 from 'split2';
import { Space } from './space.ts';
interface LongEnoughToShiftEveryOffset {
  first: Record<string, ReadonlyArray<number>>;
}
function decoder(options: Partial<LongEnoughToShiftEveryOffset>): unknown {
  if (Space.never(options)) {
    const why: string = 'never';
    throw new Error(why);
  }
  return split2();
}
export default { name: 's', format: 'line', decoder };
`;
const SPACE = `type A = 1;

type B = 2;
export namespace Space {
  export function never(value: unknown): boolean {
    if (value === 7) {
      console.log('seven');
      return true;
    }
    return false;
  }
}
`;

test('coverage names the TypeScript lines that no case executed, and leaves out the harness', async () => {
  const box = new Sandbox({ 's.ts': SUBJECT, 'space.ts': SPACE, 'framecheck.config.mjs': 'export default {};' });
  const { stdout } = await box.run('run', 's.ts', '--checks', 'vectors', '--coverage', '--jobs', '1');
  const records = box.read('reports/latest/coverage/lcov.info').split('SF:').slice(1);
  const missed = Object.fromEntries(
    records.map((record) => [
      record.split('\n')[0].replace(/.*node_modules./, ''),
      [...record.matchAll(/^DA:(\d+),0$/gm)].map(([, line]) => Number(line)),
    ]),
  );
  expect(missed).toEqual({ 's.ts': [8, 9, 10], 'space.ts': [7, 8, 9], 'split2/index.js': expect.any(Array) });
  expect(stdout).toMatch(/s\.ts .*\| 8-10/);
  expect(box.read('reports/latest/coverage/index.html')).toContain('split2');
}, 120_000);

test('the same cases run with and without coverage', async () => {
  const box = new Sandbox({
    's.mjs': `import split2 from 'split2'; export default { name: 's', samples: ['a\\nbc\\n'], decoder: () => split2() };`,
  });
  const run = async (...flags) =>
    (await box.run('run', 's.mjs', '--checks', 'properties', '--effort', '0.05', ...flags)).result.subjects[0];
  const [plain, covered] = [await run(), await run('--coverage')];
  expect(plain.reach.reached).toBeGreaterThan(0);
  expect([covered.cases, covered.reach]).toEqual([plain.cases, plain.reach]);
});
