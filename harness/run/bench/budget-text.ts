import type { BudgetResult } from '../../core/result.ts';

export function showNumber(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

/** A measurement beside its limit, in one sentence. */
export function showBudgetResult({ workload, measure, against, limit, value, low, high }: BudgetResult): string {
  const units: Record<BudgetResult['measure'], string> = {
    ratio: `times the time of ${against}`,
    exponent: 'as the growth exponent',
    copies: 'bytes copied for each input byte',
    peakMiB: 'MiB at the peak',
    megabytesPerSecond: 'MB/s',
    framesPerSecond: 'frames a second',
  };
  const interval = low === high ? '' : ` (${showNumber(low)} to ${showNumber(high)})`;
  const bound = measure.endsWith('PerSecond') ? 'at least' : 'at most';
  return `${showNumber(value)}${interval} ${units[measure]}${workload ? ` on ${workload}` : ''}; the budget is ${bound} ${limit}`;
}
