import { nearPath } from '../../core/files.ts';
import { groupBy, sum } from '../../core/group.ts';
import { Problem } from '../../core/problem.ts';
import { reachOf } from '../../core/reach.ts';
import type { CheckResult, Drift, Finding, Pairing, Part, Result, Status, SubjectResult } from '../../core/result.ts';
import { ORACLE_NAMES } from '../../core/result.ts';
import { worstOf } from '../../core/status.ts';
import { scoreOf } from '../supervisor/subject-result.ts';
import { conclude } from '../verdict.ts';
import type { ShardResult } from './validate.ts';

/** What one shard, or several, found out about one subject. */
interface Account {
  subject: SubjectResult;
  findings: Finding[];
  drift: Drift[];
  interop: Pairing[];
}

type Contribution = Account & { file: string; part: Part };

function contributionsOf({ file, result, shard }: ShardResult): Contribution[] {
  const findings = groupBy(result.findings, ({ subject }) => subject);
  const drift = groupBy(result.drift, ({ subject }) => subject);
  const interop = groupBy(result.interop, ({ decoder }) => decoder);
  return result.subjects.map((subject, index) => ({
    file,
    part: shard.parts[index],
    subject,
    findings: findings.get(subject.name) ?? [],
    drift: drift.get(subject.name) ?? [],
    interop: interop.get(subject.name) ?? [],
  }));
}

function distinct<T>(items: readonly T[], key: (item: T) => string): T[] {
  return [...groupBy(items, key).values()].map(([item]) => item);
}

function mergeCheck(all: readonly CheckResult[]): CheckResult {
  const cases = sum(all, (check) => check.cases);
  const incomplete = all.some((check) => check.incomplete) || undefined;
  const fault = (['failed', 'known'] as const).find((bad) => all.some(({ status }) => status === bad));
  return {
    status: fault ?? (cases && !incomplete ? 'passed' : all.some(({ planned }) => planned) ? 'not-run' : 'unsupported'),
    cases,
    planned: all.some(({ planned }) => planned) ? sum(all, (check) => check.planned ?? check.cases) : undefined,
    unsupported: sum(all, (check) => check.unsupported),
    incomplete,
  };
}

function addUp(all: readonly Contribution[]): Account {
  const subjects = all.map(({ subject }) => subject);
  const [first] = subjects;
  const checks = Object.fromEntries(
    Object.keys(first.checks).map((name) => [name, mergeCheck(subjects.flatMap((each) => each.checks[name] ?? []))]),
  );
  const faults: Status[] = subjects
    .map(({ status }) => status)
    .filter((status) => status === 'failed' || status === 'known');
  return {
    subject: {
      ...first,
      status: worstOf([...faults, ...Object.values(checks).map(({ status }) => status)]),
      cases: sum(subjects, ({ cases }) => cases),
      seconds: Number(sum(subjects, ({ seconds }) => seconds).toFixed(4)),
      checks,
      fuzz: first.fuzz && {
        edges: Math.max(...subjects.map(({ fuzz }) => fuzz?.edges ?? 0)),
        corpus: Math.max(...subjects.map(({ fuzz }) => fuzz?.corpus ?? 0)),
      },
      oracles: ORACLE_NAMES.filter((name) => subjects.some(({ oracles }) => oracles?.includes(name))),
      ...scoreOf(subjects.map(({ vectors }) => vectors)),
      reach:
        reachOf(
          all.flatMap(({ part }) => part.files ?? []),
          nearPath(first.file),
        ) ?? first.reach,
      growth: subjects.some(({ growth }) => growth) ? subjects.flatMap(({ growth = [] }) => growth) : undefined,
      notes: [...new Set(subjects.flatMap(({ notes }) => notes))],
    },
    findings: distinct(
      all.flatMap(({ findings }) => findings),
      ({ id }) => id,
    ),
    drift: distinct(
      all.flatMap(({ drift }) => drift),
      (drift) => JSON.stringify(drift),
    ),
    interop: all.flatMap(({ interop }) => interop),
  };
}

function accountOf(name: string, all: readonly Contribution[]): Account {
  const whole = all.find(({ part }) => part.whole);
  if (whole) return whole;
  const [first] = all;
  const dialect = ({ subject, part }: Contribution): string => JSON.stringify([subject.traits, part.of]);
  const odd = all.find((each) => dialect(each) !== dialect(first));
  if (odd) throw new Problem(`${odd.file} is of another run than ${first.file}: "${name}" behaves differently in them`);
  if (!first || sum(all, ({ part }) => part.units) !== first.part.of)
    throw new Problem(`the shards do not hold all the work on "${name}"`);
  return addUp(all);
}

/** The result of the run that `shards` divide, which must have passed `validateShards`. */
export function mergeShards(shards: readonly ShardResult[]): Result {
  const [{ result, shard }] = shards;
  const contributions = groupBy(shards.flatMap(contributionsOf), ({ subject }) => subject.name);
  const accounts = shard.subjects.map((name) => accountOf(name, contributions.get(name) ?? []));
  const orphans = result.drift.filter(({ subject }) => !shard.subjects.includes(subject));
  return conclude({
    ...result,
    shard: undefined,
    startedAt: shards.map((each) => each.result.startedAt).sort()[0],
    subjects: accounts.map(({ subject }) => subject),
    findings: accounts.flatMap(({ findings }) => findings),
    drift: [...accounts.flatMap(({ drift }) => drift), ...orphans],
    interop: accounts.flatMap(({ interop }) => interop),
  });
}
