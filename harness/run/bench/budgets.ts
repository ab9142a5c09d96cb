import type { BudgetResult } from '../../core/result.ts';
import type { Budget } from '../settings/contract.ts';
import { MEASURES, type Measure } from './budget-schema.ts';
import { type Measurement, rates } from './measurement.ts';
import { type Estimate, estimate } from './statistics.ts';

/** What the compiler and the collector may add to the heap during a pass. */
const MEMORY_NOISE_MIB = 0.5;
const EXPONENT_NOISE = 0.15;
const MOST_MEASUREMENTS = 7;

function around(value: number, noise: number): Estimate {
  return { value, low: Math.max(0, value - noise), high: value + noise };
}

function measured({ subject, against }: Budget, measure: Measure, measurement: Measurement): Estimate | undefined {
  const entry = measurement.get(subject);
  if (!entry) return undefined;
  const { footprint } = entry;
  if (measure === 'copies') return footprint && around(footprint.copies, 0);
  if (measure === 'peakMiB') return footprint && around(footprint.peakMiB, MEMORY_NOISE_MIB);
  if (measure === 'megabytesPerSecond') return estimate(rates(entry, entry.bytes / 1e6));
  if (measure === 'framesPerSecond') return estimate(rates(entry, entry.frames));
  const other = against === undefined ? undefined : measurement.get(against);
  const own = rates(entry, entry.bytes);
  return measure === 'ratio' && other
    ? estimate(rates(other, other.bytes).map((rate, round) => rate / own[round]))
    : undefined;
}

function compareWithLimit(
  budget: Budget,
  measure: Measure,
  limit: number,
  found: Estimate,
  workload?: string,
): BudgetResult {
  const [over, within] = measure.endsWith('PerSecond')
    ? [found.high < limit, found.low >= limit]
    : [found.low > limit, found.high <= limit];
  return {
    subject: budget.subject,
    workload,
    measure,
    against: measure === 'ratio' ? budget.against : undefined,
    limit,
    ...found,
    status: over ? 'over' : within ? 'within' : 'inconclusive',
  };
}

/** A result for each limit of the budget that the measurement has a figure for. */
export function judgeBudget(budget: Budget, workload: string, measurement: Measurement): BudgetResult[] {
  return MEASURES.flatMap((measure) => {
    const limit = budget[measure];
    const found = limit === undefined ? undefined : measured(budget, measure, measurement);
    return limit !== undefined && found ? [compareWithLimit(budget, measure, limit, found, workload)] : [];
  });
}

/** An exponent of 1 stands for no sign of growth, and has no noise. */
export function judgeExponent(budget: Budget, limit: number, exponent: number): BudgetResult {
  return compareWithLimit(budget, 'exponent', limit, around(exponent, exponent > 1 ? EXPONENT_NOISE : 0));
}

/**
 * One process can be unlucky in how its code is compiled, which no number of rounds shows. So a breach counts when two
 * measurements in different workers have it, or when one has it and the medians of three or more are all past the
 * limit. Returns undefined when another measurement is needed.
 */
export function agreed(results: readonly BudgetResult[]): BudgetResult | undefined {
  const having = (status: BudgetResult['status']): BudgetResult[] =>
    results.filter((result) => result.status === status);
  const [first] = results;
  if (first.status === 'within' || first.measure === 'copies') return first;
  const twice = having('over')[1] ?? having('within')[1];
  if (twice || results.length < 3) return twice;
  const breaks = ({ measure, value, limit }: BudgetResult): boolean =>
    measure.endsWith('PerSecond') ? value < limit : value > limit;
  const [over] = having('over');
  if (over && results.every(breaks)) return over;
  // Most medians point to a breach, so it is worth more measurements to settle it.
  if (results.length < MOST_MEASUREMENTS && 2 * results.filter(breaks).length > results.length) return undefined;
  const low = Math.min(...results.map((result) => result.low));
  const high = Math.max(...results.map((result) => result.high));
  return {
    ...first,
    value: estimate(results.map(({ value }) => value)).value,
    low,
    high,
    status: 'inconclusive',
  };
}
