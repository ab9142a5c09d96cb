import { expect, test } from 'vitest';
import { isUndecided } from './growth-fit.ts';

const timed = (times: number[]) =>
  times.map((cpuMs, index) => ({ bytes: 2 ** (18 + index), copied: 0, searched: 0, shifted: 0, steps: 0, cpuMs }));

test.each([
  ['a square', [0.3, 1.3, 5, 21], true],
  ['a square on a faster machine', [0.2, 0.8, 3, 12], true],
  ['a square whose last time but one was disturbed', [0.4, 1.5, 22, 22], true],
  ['a straight line', [2, 4, 9, 17], false],
  ['times too short to tell anything', [0.1, 0.2, 1, 4], false],
])('whether %s calls for a larger size', (_, times, expected) => {
  expect(isUndecided(timed(times))).toBe(expected);
});
