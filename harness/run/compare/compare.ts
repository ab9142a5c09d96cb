// Has one worker compare all the subjects, and goes on without any subject that ends that worker.
import { count } from '../../core/difference.ts';
import { DISAGREEMENT_KINDS, type Disagreement } from '../../core/disagreement.ts';
import { Problem } from '../../core/problem.ts';
import type { Result, SubjectResult } from '../../core/result.ts';
import { showFrame } from '../../core/show-value.ts';
import type { StoredCase } from '../../core/stored-case.ts';
import type { Baseline } from '../../store/baseline-file.ts';
import { storeCase } from '../../store/case-file.ts';
import { Meter, Session } from '../pool/session.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import type { Death, Outcome } from '../pool/worker-process.ts';
import type { Settings } from '../settings/settings.ts';
import { subjectHeader } from '../supervisor/subject-result.ts';
import { conclude } from '../verdict.ts';
import type { SubjectInfo } from '../worker/protocol.ts';
import type { Comparing } from '../worker/tools/compare.ts';
import { entriesFor, heldToBaseline } from './known.ts';

type Terms = Pick<Settings, 'limits' | 'effort'> & { pool: WorkerPool };

const UNLIKE =
  'the frames of these subjects have different shapes, so every input would differ. Give each a "normalize" that makes the same fields of them, as in normalize: (frames) => frames.map(({ type, body }) => ({ type, body })).';
const TEXT_IS_BYTES = 'Some subjects give text where others give its UTF-8 bytes, so the two count as equal.';

/** Asks at full speed. If the worker dies, asks again a case at a time, to learn which subject did it. */
async function ask<R>(
  [subject]: readonly SubjectInfo[],
  { pool, limits, effort }: Terms,
  request: (session: Session, oneByOne: boolean) => Promise<Outcome<R>>,
): Promise<Outcome<R>> {
  const opening = { subject, vectors: [], effort };
  const session = new Session({ pool, limits, meter: new Meter(), opening, shared: true });
  session.close();
  const first = await request(session, false);
  const outcome = first.death ? await request(session, true) : first;
  session.close();
  return outcome;
}

function caseOf({ test, fault }: Death): StoredCase {
  if (test?.role !== 'decode')
    throw new Problem(`a subject ${fault.summary}. framecheck run shows which, and on what.`);
  return storeCase({ role: 'decode', options: {}, input: test.input, ends: test.ends }, undefined);
}

/** What the subjects make of one case. A single group means that they agree. */
export async function showCase(subjects: SubjectInfo[], stored: StoredCase, terms: Terms): Promise<Disagreement> {
  const outcome = await ask(subjects, terms, (session, oneByOne) =>
    session.use('compare', 'show', { subjects, stored }, { oneByOne }),
  );
  return outcome.death ? withoutTheDead(subjects, stored, outcome.death, terms) : outcome.reply;
}

async function withoutTheDead(
  subjects: SubjectInfo[],
  stored: StoredCase,
  { step, fault }: Death,
  terms: Terms,
): Promise<Disagreement> {
  const { name } = subjects[step];
  if (subjects.length === 1) throw new Problem(`subject "${name}": it ${fault.summary}, as the others did`);
  const others = await showCase(subjects.toSpliced(step, 1), stored, terms);
  const dead = { subjects: [name], events: [{ error: 'any' as const, message: fault.summary, after: 0 }] };
  return { ...others, kind: 'hang', groups: [...others.groups, dead] };
}

function notesOn({ textIsBytes, cutShort, left }: Partial<Comparing>): string[] {
  return [
    textIsBytes && TEXT_IS_BYTES,
    cutShort && 'The time limit cut the search short. Raise it with --time-limit.',
    left && `${count(left, 'way')} of taking sides may hide more causes. Raise --effort, or compare fewer subjects.`,
  ].filter((note) => typeof note === 'string');
}

export async function compareSubjects(
  subjects: readonly SubjectInfo[],
  baseline: Baseline,
  settings: Settings,
  pool: WorkerPool,
  title?: string,
): Promise<Result> {
  const { seed, limits, timeLimitMs: ms } = settings;
  const absent = subjects.find((subject) => subject.absent !== undefined);
  if (absent) throw new Problem(`subject "${absent.name}" cannot be compared here: ${absent.absent}`);
  if (subjects.length < 2) throw new Problem('there is only one subject. Name two or more to compare.');
  const startedAt = new Date().toISOString();
  const terms = { ...settings, pool };
  const listed = entriesFor(baseline, subjects);
  const fatal: Disagreement[] = [];
  const meter = new Meter();
  let alive = [...subjects];
  let found: Comparing | undefined;
  while (!found && alive.length > 1) {
    const args = { subjects: alive, listed: listed.filter(({ kind }) => kind !== 'hang'), seed, ms };
    const outcome = await meter.time(
      ask(alive, terms, (session, oneByOne) => session.use('compare', 'search', args, { oneByOne })),
    );
    if (outcome.death) {
      fatal.push(await withoutTheDead(alive, caseOf(outcome.death), outcome.death, terms));
      alive = alive.toSpliced(outcome.death.step, 1);
    } else found = outcome.reply;
  }

  const { disagreements, drift } = heldToBaseline([...(found?.disagreements ?? []), ...fatal], listed);
  const rank = ({ kind }: Disagreement): number => DISAGREEMENT_KINDS.indexOf(kind);
  disagreements.sort((a, b) => rank(a) - rank(b));
  const isNew = disagreements.some(({ known }) => known === undefined);
  const status = found?.unlike ? 'not-run' : isNew ? 'failed' : disagreements.length ? 'known' : 'passed';
  const resultOf = (subject: SubjectInfo): SubjectResult => {
    const index = alive.indexOf(subject);
    const cases = (index >= 0 && found?.cases) || fatal.length;
    const frame = found?.unlike?.[index];
    return {
      ...subjectHeader(subject, found?.profiles[index]),
      status,
      cases,
      seconds: Number(meter.seconds.toFixed(4)),
      checks: { compare: { status, cases, unsupported: 0 } },
      notes: [
        ...(found?.unlike ? [`It gives ${frame === undefined ? 'no frame' : showFrame(frame).slice(0, 200)}`] : []),
        ...(index < 0 ? ['It ended its process, and was left out of the rest of the comparison.'] : []),
      ],
    };
  };
  const names = subjects.map(({ name }) => name);
  return conclude({
    startedAt,
    seed,
    limits,
    complete: true,
    error: found?.unlike && UNLIKE,
    checks: ['compare'],
    subjects: subjects.map(resultOf),
    findings: [],
    drift: found?.unlike ? [] : drift,
    assessed: baseline.assessed,
    compared: [{ title, subjects: names, cases: found?.cases ?? fatal.length, notes: notesOn(found ?? {}) }],
    disagreements,
  });
}
