import { expect, it } from 'vitest';
import { grouped } from './figures.ts';

it.each([0, 999, 999.6, 1000, 65_536, 1_234_567_890])('groups the digits of %d as Intl does', (amount) => {
  expect(grouped(amount)).toBe(amount.toLocaleString('en-US', { maximumFractionDigits: 0 }));
});
