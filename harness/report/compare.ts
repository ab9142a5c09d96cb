import { groupBy } from '../core/group.ts';
import type { Change, Comparison, Figure, Finding, Result, SubjectResult } from '../core/result.ts';
import { caseIn } from '../store/case-file.ts';

/** Two runs differ by this much in speed for no reason, however narrow the margin of each. */
const LEAST_CHANGE = 0.1;

const ran = (subject: SubjectResult | undefined): subject is SubjectResult =>
  subject !== undefined && subject.cases > 0;

/** The findings of `these` that `those` lack. Under another seed a fault may shrink to another case, so kinds are then counted. */
function beyond(these: readonly Finding[], those: readonly Finding[], sameSeed: boolean): Finding[] {
  const keys = (finding: Finding): string[] => [finding.id, `${finding.kind} ${JSON.stringify(caseIn(finding))}`];
  const unmatched = (some: readonly Finding[], others: readonly Finding[]): Finding[] => {
    const known = new Set(others.flatMap(keys));
    return some.filter((finding) => !keys(finding).some((key) => known.has(key)));
  };
  const spare = groupBy(sameSeed ? [] : unmatched(those, these), ({ kind }) => kind);
  return unmatched(these, those).filter(({ kind }) => !spare.get(kind)?.pop());
}

function changeOf(type: 'newly-failing' | 'fixed', { subject, id, kind, summary }: Finding): Change {
  return { type, subject, finding: id, kind, summary };
}

function speedChanges(before: readonly Figure[], after: readonly Figure[]): Change[] {
  const key = ({ subject, workload, clock }: Figure): string => JSON.stringify([subject, workload, clock]);
  const earlier = new Map(before.map((figure) => [key(figure), figure]));
  const below = (a: Figure, b: Figure): boolean =>
    a.megabytesPerSecond * (1 + a.margin) < b.megabytesPerSecond * (1 - b.margin) * (1 - LEAST_CHANGE);
  return after.flatMap((now): Change[] => {
    const was = earlier.get(key(now));
    if (!was || !(below(now, was) || below(was, now))) return [];
    const { subject, workload } = now;
    return [
      {
        type: below(now, was) ? 'slower' : 'faster',
        subject,
        workload,
        was: was.megabytesPerSecond,
        now: now.megabytesPerSecond,
      },
    ];
  });
}

function caveatsOf(before: Result, after: Result): string[] {
  const machine = ({ machine: { cpu, node } }: Result): string => `${cpu} with Node.js ${node}`;
  return [
    !before.complete && 'The earlier run did not come to its end.',
    !after.complete && 'This run did not come to its end.',
    before.seed !== after.seed && `The seeds differ: ${before.seed} and ${after.seed}.`,
    before.checks.join() !== after.checks.join() &&
      `The checks differ: ${before.checks.join(', ')} before, and ${after.checks.join(', ')} now.`,
    !(before.bench && after.bench) && 'Speed is compared only between two results of framecheck bench.',
    before.bench &&
      after.bench &&
      machine(before) !== machine(after) &&
      `The machines differ: ${machine(before)}, and ${machine(after)}.`,
  ].filter((caveat) => typeof caveat === 'string');
}

/** How `after` departs from `before`. A finding counts as fixed only if the check that saw it has run again. */
export function compare(before: Result, after: Result): Comparison {
  const [earlier, later] = [before, after].map(({ subjects }) => new Map(subjects.map((each) => [each.name, each])));
  const [old, fresh] = [before, after].map(({ findings }) => groupBy(findings, ({ subject }) => subject));
  const sameSeed = before.seed === after.seed;
  const changes = after.subjects.filter(ran).flatMap((now): Change[] => {
    const subject = now.name;
    const was = earlier.get(subject);
    const [then, today] = [old.get(subject) ?? [], fresh.get(subject) ?? []];
    const rerun = ({ check }: Finding): boolean =>
      (now.checks[check]?.cases ?? 0) > 0 && now.checks[check].status !== 'not-run';
    return [
      ...(ran(was) ? [] : [{ type: 'added', subject } as const]),
      ...beyond(today, then, sameSeed).map((finding) => changeOf('newly-failing', finding)),
      ...beyond(then, today, sameSeed)
        .filter(rerun)
        .map((finding) => changeOf('fixed', finding)),
      ...Object.entries(now.traits).flatMap(([trait, { value }]): Change[] => {
        const past = was?.traits[trait]?.value ?? value;
        return past === value ? [] : [{ type: 'dialect', subject, trait, was: past, now: value }];
      }),
    ];
  });
  const removed = before.subjects.filter((was) => ran(was) && !ran(later.get(was.name)));
  return {
    since: before.startedAt,
    changes: [
      ...changes,
      ...speedChanges(before.bench?.figures ?? [], after.bench?.figures ?? []),
      ...removed.map(({ name }): Change => ({ type: 'removed', subject: name })),
    ],
    caveats: caveatsOf(before, after),
  };
}
