import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import type { Case } from '../../core/case.ts';
import { at, Problem, unknown } from '../../core/problem.ts';
import type { Finding } from '../../core/result.ts';
import type { StoredCase } from '../../core/stored-case.ts';
import type { SavedFinding } from '../../store/finding-file.ts';
import type { Loader } from '../pool/loader.ts';
import { Meter, Session, type SessionContext } from '../pool/session.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import { confirm, restore } from '../triage/confirm.ts';
import { findingOf } from '../triage/finding.ts';
import type { Limits, SubjectInfo } from '../worker/protocol.ts';

/** The subject that a finding is about. A file that the user names may hold it alone under another name. */
function subjectFor(saved: SavedFinding, subjects: readonly SubjectInfo[], named: boolean): SubjectInfo {
  const subject =
    subjects.find(({ name }) => name === saved.subject) ?? (named && subjects.length === 1 ? subjects[0] : undefined);
  return at('subject', () => {
    if (!subject)
      throw unknown(
        'subject',
        saved.subject,
        subjects.map(({ name }) => name),
      );
    if (subject.format !== saved.format)
      throw new Problem(`the finding is of format ${saved.format}, and "${subject.name}" of ${subject.format}`);
    return subject;
  });
}

/** Loads the subject of a finding, from `moved` if the user says that it is there. */
export async function loadSubjectOf(
  file: string,
  saved: SavedFinding,
  moved: string | undefined,
  loader: Loader,
): Promise<SubjectInfo> {
  const module = moved ?? relative('', saved.module);
  if (moved === undefined && !existsSync(module))
    throw new Problem(`${file}: module: ${module} is not there. Say where the subject is now with --subject.`);
  const subjects = await loader.subjects([module]);
  return at(file, () => subjectFor(saved, subjects, moved !== undefined));
}

/** Probes the subject as it is now, and has it read a saved case. */
export async function reopen(
  file: string,
  saved: StoredCase,
  subject: SubjectInfo,
  limits: Limits,
  pool: WorkerPool,
): Promise<{ session: Session; test: Case }> {
  const context: SessionContext = { pool, limits, meter: new Meter(), opening: { subject, vectors: [], effort: 1 } };
  const session = new Session(context);
  // A subject that dies of the probes is judged in the default dialect, as it was when the finding was made.
  const probed = await session.ask('probe', { checks: [] });
  if (!probed.death) context.opening.profile = probed.reply.profile;
  session.close();
  const test = await restore(session, saved, file);
  if (!test) throw new Problem(`${file}: options: "${subject.name}" does not support ${JSON.stringify(saved.options)}`);
  return { session, test };
}

/** Runs a saved case on the subject as it is now. No finding means that it passes. */
export async function replay(
  file: string,
  saved: StoredCase & Pick<SavedFinding, 'check'>,
  subject: SubjectInfo,
  limits: Limits,
  pool: WorkerPool,
): Promise<Finding | undefined> {
  const { session, test } = await reopen(file, saved, subject, limits, pool);
  const evidence = await confirm(session, test);
  const finding =
    evidence && (await findingOf(session, subject.name, { evidence, checks: [saved.check], reproducible: true }));
  session.close();
  return finding;
}
