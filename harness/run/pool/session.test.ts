import { expect, onTestFinished, test, vi } from 'vitest';
import { Meter } from './session.ts';

test('a meter counts work that is under way, and work that overlaps once', async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const meter = new Meter();
  for (const ms of [1000, 3000]) meter.time(new Promise((resolve) => setTimeout(resolve, ms, {})));
  await vi.advanceTimersByTimeAsync(2000);
  expect(meter.seconds).toBe(2);
  await vi.advanceTimersByTimeAsync(5000);
  expect(meter.seconds).toBe(3);
});
