import * as z from 'zod';
import { DISAGREEMENT_KINDS } from '../core/disagreement.ts';
import type { Result } from '../core/result.ts';
import { ORACLE_NAMES } from '../core/result.ts';
import { KINDS } from '../core/transcript.ts';
import { caseFields, shownEvent } from './case-schema.ts';
import { oneOf } from './schema.ts';

// Unknown fields are kept: a later release may add some without changing the version.
const object = z.looseObject;
const text = z.string();
const count = z.int().min(0);
const amount = z.number().min(0);
const kind = oneOf('kind', KINDS);
const status = oneOf('status', ['passed', 'failed', 'known', 'unsupported', 'not-run']);
const stack = z.array(text);
const lines = { line: count, endLine: count, fn: text.optional() };
const fileReach = object({
  file: text,
  part: text.optional(),
  total: count,
  missed: z.array(object({ index: count, ...lines })),
});

const curve = object({
  workload: text,
  points: z.array(z.tuple([count, amount, amount])).describe('Input bytes, CPU milliseconds and bytes copied.'),
  steep: object({
    by: oneOf('measure', ['copied', 'searched', 'shifted', 'steps', 'cpuMs']),
    exponent: z.number(),
  }).optional(),
  counts: z
    .array(z.tuple([amount, amount]))
    .optional()
    .describe('Bytes searched and branches taken, at each point.'),

  linear: z.boolean().optional().describe('It is linear by a wide margin.'),
});

const subject = object({
  name: text,
  version: text.optional(),
  description: text.optional(),
  file: text.describe('Its module, relative to the directory that the command ran in.'),
  format: text,
  style: text,
  options: z.record(text, z.unknown()),
  traits: z.record(text, object({ value: text, source: oneOf('source', ['declared', 'probed']) })),
  pace: text,
  status,
  cases: count.describe('Cases really executed.'),
  seconds: amount.describe('Wall time of its checks, start-up aside.'),
  checks: z.record(
    text,
    object({
      status,
      cases: count,
      planned: count.optional().describe('If the time limit cut the check short, how many cases it would have run.'),
      unsupported: count,
      incomplete: z.boolean().optional().describe('Its core, the part without which there is no pass, did not finish.'),
    }),
  ),
  fuzz: object({ edges: count, corpus: count }).optional(),
  growth: z.array(curve).optional(),
  oracles: z.array(oneOf('oracle', ORACLE_NAMES)).optional().describe('What its frames were held against.'),
  score: object({ passed: count, applicable: count })
    .optional()
    .describe('Of the vectors that suit its options and dialect.'),
  vectors: object({ passed: z.array(text), failed: z.array(text) })
    .optional()
    .describe('The ids behind `score`.'),
  jvm: object({ decoder: z.array(text), encoder: z.array(text), requests: z.array(text).optional() }).optional(),
  reach: object({ reached: count, total: count, gaps: z.array(object({ file: text, ...lines })).optional() })
    .optional()
    .describe('Branches of its own code, and the largest parts that no case entered.'),
  code: z.array(text).optional().describe('Where it has findings: a digest of each source file that ran.'),
  crashingSamples: z.array(text).optional().describe('Digests of the samples on which it crashes in one chunk.'),
  unchanged: z.boolean().optional().describe('Under --against: it is the same on both sides, and was not compared.'),
  hollow: text.optional().describe('Why the run showed nothing of it.'),
  notes: z.array(text),
});

const id = text.regex(/^[\w-]{1,64}$/, 'expected letters, digits and hyphens');

const finding = object({
  id: id.describe('Stable for one fault of one subject.'),
  subject: text,
  check: text,
  kind,
  summary: text,
  ...caseFields,
  expected: z.array(shownEvent),
  actual: z.array(shownEvent),
  wholePasses: z.boolean(),
  reproducible: z.boolean(),
  valid: z.boolean().optional().describe('Whether its input is valid. Absent where that is not known.'),
  uncut: z.boolean().optional().describe('What is expected is its own result in one chunk, and may be the wrong one.'),
  habit: z.boolean().optional().describe('It stands for the same error in many places, on short or malformed input.'),
  at: z
    .array(object({ file: text, line: count }))
    .optional()
    .describe("Up to three lines of the subject's own source, the likeliest first."),
  snippets: z
    .array(object({ firstLine: count, lines: z.array(text) }))
    .optional()
    .describe('The source around each of `at`.'),
  vector: text.optional(),
  hint: text.optional(),
  code: z.array(text).optional(),
  stacks: object({ allocated: stack, lastAccess: stack, misused: stack.optional() }).optional(),
  known: text.optional().describe("The baseline's reason, if it is a known failure."),
  assessment: object({
    cause: text.optional(),
    deviation: z.boolean().optional(),
    clause: text.optional(),
    program: object({ name: text, text }).optional(),
  }).optional(),
  replay: text.optional(),
});

const drift = z.discriminatedUnion('type', [
  object({ type: z.literal('stale'), subject: text, kind, reason: text, entry: count, gone: z.boolean().optional() }),
  object({ type: z.literal('trait'), subject: text, trait: text, was: text, now: text }),
  object({ type: z.literal('agreed'), subject: text, reason: text, entry: count }),
]);

const subjectGroup = object({
  subjects: z.array(text).min(1),
  events: z.array(shownEvent),
  at: z.array(object({ subject: text, file: text, line: count, source: text.optional() })).optional(),
  encoded: text.optional().describe('What its encoder wrote, in hex. The events are then what all read from that.'),
});

const disagreement = object({
  id,
  kind: oneOf('kind', DISAGREEMENT_KINDS),
  ...caseFields,
  groups: z.array(subjectGroup).describe('The subjects that agree with each other, the largest group first.'),
  known: text.optional(),
  clause: text.optional(),
  replay: text.optional(),
});

const pairing = object({
  format: text,
  encoder: text,
  decoder: text,
  status: oneOf('status', ['passed', 'failed', 'unsupported']),
  blame: oneOf('side', ['encoder', 'decoder']).optional(),
  cases: count,
});

const figure = object({
  subject: text,
  workload: text,
  clock: oneOf('clock', ['cpu', 'own', 'pipe']),
  bytes: count,
  megabytesPerSecond: amount,
  framesPerSecond: amount,
  margin: amount.describe('The share by which both rates may be off, at 95% confidence.'),
  latencyMs: object({ p50: amount, p90: amount, p99: amount }),
  compression: amount.optional(),
  copies: amount.optional(),
  peakMiB: z.number().optional(),
});

const budgetResult = object({
  subject: text,
  workload: text.optional(),
  measure: oneOf('measure', ['ratio', 'exponent', 'copies', 'peakMiB', 'megabytesPerSecond', 'framesPerSecond']),
  against: text.optional(),
  limit: z.number(),
  value: z.number(),
  low: z.number(),
  high: z.number(),
  status: oneOf('status', ['within', 'over', 'inconclusive']),
});

const shard = object({
  index: z.int().min(1),
  count: z.int().min(1).max(1000),
  plan: z.record(text, text),
  subjects: z.array(text),
  parts: z.array(
    object({ subject: text, units: count, of: count, whole: z.boolean(), files: z.array(fileReach).optional() }),
  ),
});

/** Those of its case, and those that describe it. */
export const FINDING_FIELDS: readonly string[] = Object.keys(finding.shape);

const change = z.discriminatedUnion('type', [
  object({ type: z.enum(['newly-failing', 'fixed']), subject: text, finding: text, kind, summary: text }),
  object({ type: z.literal('dialect'), subject: text, trait: text, was: text, now: text }),
  object({ type: z.enum(['slower', 'faster']), subject: text, workload: text, was: amount, now: amount }),
  object({ type: z.enum(['added', 'removed']), subject: text }),
]);

export const resultSchema: z.ZodType<Result> = object({
  schemaVersion: z.literal(1),
  verdict: oneOf('verdict', ['pass', 'fail', 'error', 'incomplete']),
  complete: z.boolean(),
  error: text.optional().describe('Why the run could not be made.'),
  framecheck: text,
  startedAt: text,
  machine: object({ node: text, platform: text, cpu: text, cores: count }),
  seed: z.int(),
  checks: z.array(text),
  limits: object({ timeoutMs: amount, memoryMiB: count }),
  subjects: z.array(subject),
  findings: z.array(finding),
  drift: z.array(drift).describe('Stale baseline entries and changed traits.'),
  interop: z.array(pairing),
  vectors: z.array(object({ id: text, format: text, reason: text.optional(), origin: text.optional() })).optional(),
  assessed: text.optional(),
  bench: object({ figures: z.array(figure), budgets: z.array(budgetResult) }).optional(),
  shard: shard.optional(),
  comparison: object({ since: text, changes: z.array(change), caveats: z.array(text) }).optional(),
  compared: z
    .array(object({ title: text.optional(), subjects: z.array(text), cases: count, notes: z.array(text).optional() }))
    .optional(),
  disagreements: z.array(disagreement).optional().describe('One for each cause.'),
}).meta({ title: 'framecheck result' });

/** What schemas/result.json holds. Stored bytes are as in the schema of vectors, and are left open here. */
export function resultJsonSchema(): object {
  return z.toJSONSchema(resultSchema, { io: 'input', unrepresentable: 'any' });
}
