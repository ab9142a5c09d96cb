import * as z from 'zod';
import type { StoredBytes } from '../core/bytes.ts';
import { CONSUMER_ACTS } from '../core/case.ts';
import type { Claim } from '../core/claim.ts';
import { CLAIM_TOPICS } from '../core/claim.ts';
import type { Script } from '../core/script.ts';
import type { ShownEvent } from '../core/shown-event.ts';
import type { StoredExpected } from '../core/stored-case.ts';
import { AUDITS } from '../core/stored-case.ts';
import { ERROR_CLASSES } from '../core/transcript.ts';
import { oneOf, strict } from './schema.ts';

/** Checked when it is expanded, where the messages can be exact. */
export const storedBytes = z.custom<StoredBytes>((value) => value !== undefined, 'expected bytes, got nothing');

const event = {
  frame: storedBytes.optional(),
  error: oneOf('error class', [...ERROR_CLASSES, 'any']).optional(),
  unspecified: z.literal(true).optional(),
  optional: z.boolean().optional(),
};

export const storedExpected = strict({ ...event, value: z.unknown().optional() }).refine(
  ({ frame, value, error, unspecified }) =>
    [frame, value, error, unspecified].filter((field) => field !== undefined).length === 1,
  'expected exactly one of "frame", "value", "error" and "unspecified"',
) as z.ZodType<StoredExpected>;

const count = z.int().min(0);

export const shownEvent = z
  .object({
    ...event,
    value: z.string().optional(),
    message: z.string().optional(),
    after: count.optional(),
    due: count.optional(),
    omitted: count.optional(),
  })
  .refine(
    (shown) => ['frame', 'error', 'unspecified', 'value', 'omitted'].some((field) => field in shown),
    'expected an event',
  ) as z.ZodType<ShownEvent>;

const value = z.union([z.string(), z.number(), z.boolean(), z.null()]);

/** Names and arguments are checked by the worker, which knows the operations. */
export const storedScript: z.ZodType<Script> = z
  .array(
    strict({
      op: z.string(),
      on: z.string().optional(),
      with: z.string().optional(),
      args: z.array(value).optional(),
      as: z.string().optional(),
      expect: value.optional(),
      throws: z.boolean().optional(),
    }),
  )
  .max(1000);

/** The fields of a `StoredCase`. */
export const caseFields = {
  role: oneOf('role', ['decode', 'encode', 'buffer']).default('decode'),
  options: z.record(z.string(), z.unknown()).default({}),
  chunks: z.array(z.string()).optional(),
  recipe: strict({ input: storedBytes, sizes: z.array(z.tuple([count, count])) }).optional(),
  script: storedScript.optional(),
  view: z.boolean().optional(),
  against: z.boolean().optional(),
  reencoded: z.boolean().optional(),
  twin: z.array(z.string()).optional(),
  earlier: z.array(z.string()).max(100).optional(),
  consumer: strict({ does: oneOf('act', CONSUMER_ACTS), at: count }).optional(),
  again: z.int().min(0).max(999_999).optional(),
  weigh: z.boolean().optional(),
  flush: z.int().min(1).optional(),
  audit: oneOf('audit', AUDITS).optional(),
  repeat: z.int().min(1).max(1_000_000).optional(),
  pinned: strict({
    id: z.string(),
    expect: z.array(storedExpected),
    replies: z.array(storedExpected).optional(),
    source: oneOf('source', ['sample', 'recording']).optional(),
  }).optional(),
  claim: (z.looseObject({ type: oneOf('claim', Object.keys(CLAIM_TOPICS)) }) as z.ZodType<Claim>).optional(),
  messages: z
    .array(strict({ value: z.unknown(), origin: z.array(z.int()).max(1000) }))
    .max(1000)
    .optional(),
};
