import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Case } from '../../core/case.ts';
import { changedFields } from '../../core/changed-fields.ts';
import { nearPath } from '../../core/files.ts';
import { isRecord, Problem } from '../../core/problem.ts';
import type { Reach } from '../../core/reach.ts';
import { reachOf } from '../../core/reach.ts';
import { fromJson } from '../../core/snapshot.ts';
import type { VectorBody } from '../../engine/recording-maker.ts';
import type { Chosen } from '../../sources/recording/explorer.ts';
import { SAMPLE } from '../../sources/recording/explorer.ts';
import { recordingPath, writeRecording } from '../../store/recording-file.ts';
import { Session } from '../pool/session.ts';
import type { Outcome } from '../pool/worker-process.ts';
import type { Settings } from '../settings/settings.ts';
import type { Assignment } from '../supervisor/assignment.ts';
import { sessionContextOf } from '../supervisor/assignment.ts';
import { formatInVectors } from '../supervisor/vectors.ts';
import type { Observations } from '../worker/tools/record.ts';

/** What recording one subject did. */
export interface Recorded {
  file: string;
  total: number;
  added: number;
  changed: string[];
  /** Inputs that the subject no longer takes. */
  dropped: string[];
  reach?: Reach;
  notes: string[];
}

/** The two runs of each input lie this far apart, so that a time in whole seconds differs between them. */
const APART_MS = 1050;

/** A stage that kills its worker is left out. `run` is what reports such a fault. */
async function chooseInputs(session: Session, { seed, timeLimitMs }: Settings, notes: string[]): Promise<Chosen[]> {
  let candidates: Case[] = [];
  for (let stage = 0, stages = 2; stage < stages; stage++) {
    const outcome = await session.use('record', 'explore', { stage, seed, candidates, ms: timeLimitMs });
    if (outcome.death)
      notes.push(
        `Part of the search was lost: the subject ${outcome.death.fault.summary}. framecheck run shows on what.`,
      );
    else ({ candidates, stages } = outcome.reply);
  }
  return survived(await session.use('record', 'choose', candidates));
}

async function observe(session: Session, added: Case[]): Promise<Observations> {
  session.close();
  return survived(await session.use('record', 'observe', added));
}

function survived<R>(outcome: Outcome<R>): R {
  if (outcome.death)
    throw new Problem(`it ${outcome.death.fault.summary}. Mend that first: framecheck run shows on what.`);
  return outcome.reply;
}

const UNSTEADY_REPLIES = 'Some replies differ between two runs of one input, and were left out.';

const repliesIn = (body: unknown): unknown => (isRecord(body) ? body.replies : undefined);
const resultIn = (body: unknown): unknown => (isRecord(body) ? (body.expect ?? body.script) : body);

/** Names the first field that differs between two results of one input. */
function difference(first: unknown, second: unknown): string | undefined {
  const [change] = changedFields(fromJson(resultIn(first) ?? null), fromJson(resultIn(second) ?? null));
  const field = change && /\.value\.(.+)/.exec(change.path)?.[1];
  return change && (field ? `the field "${field}"` : 'a frame');
}

/** Stores what a subject does today. One that has a recording keeps its inputs, and gets new ones only with `more`. */
export async function recordSubject(assignment: Assignment, more: boolean): Promise<Recorded> {
  const { subject, settings, recording: old } = assignment;
  const context = sessionContextOf(assignment);
  const session = new Session(context);
  const probed = survived(await session.ask('probe', { checks: [] }));
  if (probed.unusable) throw new Problem(probed.unusable);
  context.opening.profile = probed.profile;

  const notes = [...old.notes];
  const kept = old.written ?? [];
  const chosen = more || !kept.length ? await chooseInputs(session, settings, notes) : [];
  const added = chosen.map(({ test }) => test);
  const first = await observe(session, added);
  await setTimeout(APART_MS);
  const second = await observe(session, added);
  session.close();

  for (const [index, body] of first.bodies.entries()) {
    if (!isRecord(body) || isDeepStrictEqual(body.replies, repliesIn(second.bodies[index]))) continue;
    body.replies = undefined;
    if (!notes.includes(UNSTEADY_REPLIES)) notes.push(UNSTEADY_REPLIES);
  }
  // An odd input may rightly give whatever was in memory. It is left out, unless it is a sample or one of many.
  const unsteady = first.bodies.map((body, index) => difference(body, second.bodies[index]));
  const vital = unsteady.find(
    (field, index) => field && (index < kept.length || chosen[index - kept.length].reason === SAMPLE),
  );
  const field = vital ?? (5 * unsteady.filter(Boolean).length > unsteady.length ? unsteady.find(Boolean) : undefined);
  if (field)
    throw new Problem(
      `its output is not repeatable: ${field} differs between two runs of one input. Drop it with "normalize".`,
    );

  const outcome: Recorded = {
    file: old.file ?? recordingPath(subject.file, subject.name),
    total: 0,
    added: 0,
    changed: [],
    dropped: [],
    notes,
    reach: reachOf(first.files, nearPath(subject.file)),
  };
  const written = first.bodies.flatMap((body, index): VectorBody[] => {
    const before: VectorBody | undefined = kept[index];
    if (before && typeof body === 'string')
      throw new Problem(`on "${before.id}" of ${old.file}, it ${body}. Mend that first.`);
    if (before && !body) outcome.dropped.push(String(before.id));
    if (!isRecord(body) || unsteady[index]) return [];
    // A recording that had no replies gains them.
    const answersAlike = !before?.replies || JSON.stringify(before.replies) === JSON.stringify(body.replies);
    if (before && answersAlike && !difference(before, body)) return [{ ...before, replies: body.replies }];
    const digest = createHash('sha256').update(JSON.stringify(body)).digest('hex').slice(0, 8);
    if (before) outcome.changed.push(String(before.id));
    else outcome.added++;
    return [{ id: before?.id ?? digest, reason: before?.reason ?? chosen[index - kept.length].reason, ...body }];
  });
  const distinct = [...new Map(written.map((vector) => [vector.id, vector])).values()];
  if (!distinct.length) throw new Problem('no input gave a result that could be recorded');
  writeRecording(
    { file: outcome.file, subject: subject.name, module: basename(subject.file), written: distinct },
    formatInVectors(subject),
  );
  return { ...outcome, total: distinct.length };
}
