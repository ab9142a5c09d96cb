import { at, Problem } from '../../core/problem.ts';
import type { Result, Shard } from '../../core/result.ts';
import { conclude } from '../verdict.ts';

export interface ShardResult {
  file: string;
  result: Result;
  shard: Shard;
}

function sound(file: string, result: Result): ShardResult {
  const { shard, verdict, error, subjects, findings, drift } = result;
  if (error !== undefined) throw new Problem(`that run could not be made: ${error}`);
  if (!result.complete) throw new Problem('that run did not come to its end');
  if (!shard) throw new Problem('it is not the result of a shard. Run with --shard i/n.');
  if (shard.index > shard.count) throw new Problem(`shard: there is no shard ${shard.index} of ${shard.count}`);
  const accused = new Set([...findings, ...drift].map(({ subject }) => subject));
  const whole =
    conclude(result).verdict === verdict &&
    subjects.length === shard.parts.length &&
    subjects.every(({ name }, index) => name === shard.parts[index].subject && shard.subjects.includes(name)) &&
    subjects.every(({ name, status }) => accused.has(name) || (status !== 'failed' && status !== 'known'));
  if (!whole) throw new Problem('its verdict, subjects and findings do not agree, so it has been cut short or changed');
  return { file, result, shard };
}

/** Puts the shards in order, having made sure that they are all the shards of one run, each whole and there once. */
export function validateShards(given: readonly { file: string; result: Result }[]): ShardResult[] {
  const shards = given.map(({ file, result }) => at(file, () => sound(file, result)));
  const [first] = shards;
  const byIndex = new Map<number, ShardResult>();
  const termsOf = ({ shard, result }: ShardResult): Record<string, string> => ({
    'number of shards': String(shard.count),
    checks: result.checks.join(),
    ...shard.plan,
    seed: String(result.seed),
  });
  for (const each of shards) {
    const [ours, theirs] = [termsOf(each), termsOf(first)];
    const term = Object.keys({ ...theirs, ...ours }).find((name) => ours[name] !== theirs[name]);
    if (term !== undefined)
      throw new Problem(
        `${each.file} is of another run than ${first.file}: they differ in their ${term} (${ours[term]} and ${theirs[term]})`,
      );
    const twin = byIndex.get(each.shard.index);
    if (twin)
      throw new Problem(`shard ${each.shard.index}/${each.shard.count} is repeated: ${twin.file} and ${each.file}`);
    byIndex.set(each.shard.index, each);
  }
  const { count } = first.shard;
  const missing = Array.from({ length: count }, (_, index) => index + 1).filter((index) => !byIndex.has(index));
  if (missing.length) {
    const listed = missing
      .slice(0, 10)
      .map((index) => `${index}/${count}`)
      .join(', ');
    throw new Problem(
      missing.length === 1 ? `shard ${listed} is missing` : `${missing.length} shards are missing: ${listed}`,
    );
  }
  return shards.sort((a, b) => a.shard.index - b.shard.index);
}
