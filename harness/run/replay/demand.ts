import type { Assertion, Demand } from '../../core/demand.ts';
import { Problem } from '../../core/problem.ts';
import type { Finding } from '../../core/result.ts';
import { caseIn } from '../../store/case-file.ts';
import type { SavedFinding } from '../../store/finding-file.ts';
import { readJson } from '../../store/json-file.ts';
import { FINDING_FIELDS } from '../../store/result-schema.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import type { Limits, SubjectInfo } from '../worker/protocol.ts';
import { reopen } from './replay.ts';

const FILE_FIELDS = ['schemaVersion', 'module', 'format', 'limits'];
/** The fields of a case that a written test honours. Any other would make it a test of something else. */
const HONOURED = 'role options chunks recipe view twin earlier flush audit against repeat pinned claim messages'.split(
  ' ',
);

function beyondTests(saved: SavedFinding, raw: Finding, { jvm }: SubjectInfo): string | undefined {
  const { role, kind, audit, claim, messages } = saved;
  if (role === 'buffer') return 'it is a script of calls on a buffer';
  const other =
    Object.keys(caseIn(saved)).find((name) => !HONOURED.includes(name)) ??
    Object.keys(raw).find((name) => !FINDING_FIELDS.includes(name) && !FILE_FIELDS.includes(name));
  if (other) return `its case has "${other}"`;
  if (claim && !['model', 'uncut'].includes(claim.type)) return `its claim is "${claim.type}"`;
  if (['superlinear', 'over-budget', 'memory'].includes(kind)) return 'it rests on a measurement of cost';
  if (!jvm && /leak|release/.test(kind)) return "it rests on framecheck's watch over buffers";
  if (messages && (role === 'encode' || !(raw.wholePasses || kind === 'crash')))
    return 'the fault may be in the encoder or in the decoder';
  const audits = jvm || kind === 'crash' || kind === 'hang' ? ['end', ...(jvm ? ['abort'] : [])] : [];
  if (audit && audit !== 'reuse' && !audits.includes(audit)) return `its case has the audit "${audit}"`;
  return undefined;
}

function whateverTheFrames({ kind, summary, actual = [] }: Finding, { timeoutMs }: Limits): Assertion | undefined {
  if (kind === 'hang') return { type: 'ends', timeoutMs };
  if (/leak|release/.test(kind)) return { type: 'releases' };
  if (kind !== 'crash') return undefined;
  const errors = actual.flatMap((event) => ('message' in event ? event.message : []));
  return { type: 'survives', error: errors.find((message) => message === summary) ?? errors.at(-1) };
}

/** What a test of a saved finding must assert. A `Problem` says why no test can. */
export async function demandOf(
  file: string,
  saved: SavedFinding,
  subject: SubjectInfo,
  limits: Limits,
  pool: WorkerPool,
): Promise<Demand> {
  const raw = readJson(file) as Finding;
  const obstacle = beyondTests(saved, raw, subject);
  if (obstacle) throw new Problem(obstacle);
  const { session, test } = await reopen(file, saved, subject, limits, pool);
  if (test.role === 'buffer') throw new Problem('the subject is a buffer now');
  const asked = { test, kind: saved.kind, assertion: whateverTheFrames(raw, limits) };
  const outcome = await session.use('demand', 'of', asked).finally(() => session.close());
  if (outcome.death) throw new Problem(`its right result could not be worked out: it ${outcome.death.fault.summary}`);
  return outcome.reply;
}
