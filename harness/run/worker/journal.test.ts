import { expect, test } from 'vitest';
import { trial } from '../../executors/local/fixtures/drive.ts';
import { realWorker } from '../fixtures/workers.ts';

/** The input of the case that is blamed when a subject does `onB` and `onC` at those of the inputs a, b and c. */
async function blamed(onB: string, onC: string, oneByOne = true): Promise<string | undefined> {
  const { open, attempt } = await realWorker(`
    let later;
    export default { name: 'toy', format: 'line', decoder: () => ({ write(chunk) {
      if (String(chunk) === 'b') { ${onB} }
      if (String(chunk) === 'c') { ${onC} }
    } }) };`);
  await open();
  const { death } = await attempt(
    ['a', 'b', 'c'].map((text) => trial([text]).test),
    { oneByOne },
  );
  return death.test?.input.toString();
}

test('a death names its case only in a request that runs them one by one', async () => {
  expect(await Promise.all([blamed('process.exit(1)', ''), blamed('process.exit(1)', '', false)])).toEqual([
    'b',
    undefined,
  ]);
});

test('a timer belongs to the case that set it, whenever it fires', async () => {
  expect(
    await blamed(
      'later = setInterval(() => later === 0 && process.exit(1), 1).unref()',
      'later = 0; setTimeout(() => {}, 500)',
    ),
  ).toBe('b');
});

test('an unhandled rejection belongs to the case that made the promise', async () => {
  expect(await blamed('new Promise((_, reject) => { later = reject; })', 'later(new Error("oops"))')).toBe('b');
});
