import type { Vector } from '../../core/vector.ts';
import type { Relation } from '../../oracles/oracle.ts';
import type { Baseline, SubjectBaseline } from '../../store/baseline-file.ts';
import type { Base } from '../against/peers.ts';
import type { SessionContext } from '../pool/session.ts';
import { Meter } from '../pool/session.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import type { Recording } from '../recording/find.ts';
import { recordingsFor } from '../recording/find.ts';
import type { Settings } from '../settings/settings.ts';
import type { SubjectInfo } from '../worker/protocol.ts';
import { vectorKey, vectorsFor } from './vectors.ts';

/** One subject, with all that a command knows of it before any of its code runs. */
export interface Assignment {
  subject: SubjectInfo;
  vectors: Vector[];
  recording: Recording;
  baseline?: SubjectBaseline;
  /** What `--against` holds it to. */
  base?: Base;
  settings: Settings;
  pool: WorkerPool;
}

/** `stranger` is what a subject of another name in the file of `--against` is taken for. */
export async function assignmentsFor(
  subjects: readonly SubjectInfo[],
  baseline: Baseline,
  settings: Settings,
  pool: WorkerPool,
  stranger: Relation = 'version',
): Promise<Assignment[]> {
  const { against } = settings;
  const vectors = await vectorsFor(subjects, settings);
  const bases =
    against === undefined
      ? []
      : await (await import('../against/peers.ts')).basesFor(against, subjects, pool, stranger, settings.build);
  const recordings = recordingsFor(subjects);
  return subjects.map((subject, index) => ({
    subject,
    vectors: vectors.get(vectorKey(subject)) ?? [],
    recording: recordings[index],
    baseline: baseline.subjects.find(({ name }) => name === subject.name),
    base: bases[index],
    settings,
    pool,
  }));
}

/** Whether `--changed` leaves the subject out. */
export function isSkipped({ base, settings }: Assignment): boolean {
  return settings.onlyChanged && base?.unchanged === true;
}

/** The vectors of all the subjects, each once. */
export function vectorsIn(assignments: readonly Assignment[]): Vector[] {
  return [...new Set(assignments.map(({ vectors }) => vectors))].flat();
}

export function sessionContextOf({ subject, vectors, recording, base, settings, pool }: Assignment): SessionContext {
  const { limits, timeLimitMs, effort } = settings;
  const peer = base?.subject && {
    subject: base.subject,
    relation: base.relation ?? 'version',
    sharesFolder: base.sharesFolder,
  };
  const opening = {
    subject,
    vectors,
    effort,
    peer,
    changed: base?.changed,
    sizes: base?.sizes,
    recorded: recording.vectors,
  };
  return { pool, limits, timeLimitMs, meter: new Meter(), opening };
}
