// Translates between a case and the fields that files have for it.

import { MAX_STORED_BYTES, readBytes, storeBytes } from '../core/bytes.ts';
import type { Case, StreamCase } from '../core/case.ts';
import { chunksOf, fromChunks, scriptCase } from '../core/case.ts';
import type { Claim } from '../core/claim.ts';
import { carriedReplies, carriedResult, writtenClaimOf } from '../core/claim.ts';
import type { Format } from '../core/format.ts';
import { complete, parseOptions, storeOptions } from '../core/options.ts';
import { at, Problem } from '../core/problem.ts';
import type { Audit, StoredCase } from '../core/stored-case.ts';
import { AUDITS, readExpected, readMessages, readReplies, storeExpected, storeMessages } from '../core/stored-case.ts';

const MOST_CHUNKS = 2 ** 22;
/** A frame just over the largest size that a change can name has a header, and others around it. */
const AROUND_LONGEST = 2 ** 15;

/** What each value of `audit` says. */
const AUDITED: Readonly<Record<Audit, Pick<StreamCase, 'claim' | 'ending' | 'buffers'>>> = {
  end: { claim: { type: 'releases' }, ending: 'close' },
  abort: { claim: { type: 'releases' }, ending: 'abort' },
  reuse: { buffers: 'reused' },
  extend: { buffers: 'extended' },
  soak: { claim: { type: 'bounded' }, ending: 'endless' },
  'round-trip': { claim: { type: 'round-trip' } },
  growth: { claim: { type: 'linear' } },
  recovery: { claim: { type: 'recovery' } },
};

function auditOf({ claim, ending, buffers }: StreamCase): Audit | undefined {
  return AUDITS.find((audit) => {
    const says = AUDITED[audit];
    return says.buffers ? says.buffers === buffers : says.claim?.type === claim?.type && says.ending === ending;
  });
}

function storeClaim(test: StreamCase): Pick<StoredCase, 'audit' | 'pinned' | 'against' | 'claim'> {
  const { claim } = test;
  const audit = auditOf(test);
  const [written, expect] = [writtenClaimOf(test), carriedResult(test)?.map(storeExpected)];
  const replies = carriedReplies(test)?.map((frame) => storeExpected({ frame }));
  if (written && expect)
    return {
      audit,
      pinned: { id: written.id, expect, replies, source: written.type === 'vector' ? undefined : written.type },
    };
  if (claim?.type === 'peer')
    return { against: true, pinned: expect && { id: 'before', expect, replies, source: 'recording' } };
  return audit || claim?.type === 'messages' ? { audit } : { claim };
}

function readClaim({ audit, pinned, against, messages, claim }: StoredCase): Claim | undefined {
  const expect = pinned && at('pinned.expect', () => readExpected(pinned.expect));
  if (audit && AUDITED[audit].claim) return AUDITED[audit].claim;
  const replies = at('pinned.replies', () => pinned?.replies && readReplies(pinned.replies));
  if (against) return { type: 'peer', expect, replies };
  if (pinned && expect) return { type: pinned.source ?? 'vector', id: pinned.id, expect, replies };
  return claim ?? (messages && { type: 'messages' });
}

function storeChunks(test: StreamCase): Pick<StoredCase, 'chunks' | 'recipe'> {
  const chunks = chunksOf(test);
  if (test.input.length + 4 * chunks.length <= 4096) return { chunks: chunks.map((chunk) => chunk.toString('hex')) };
  const sizes: [number, number][] = [];
  for (const { length } of chunks) {
    const last = sizes.at(-1);
    if (last?.[0] === length) last[1]++;
    else sizes.push([length, 1]);
  }
  return { recipe: { input: storeBytes(test.input), sizes } };
}

/** The bytes and cuts of a stored case. */
export function readChunks({ chunks, recipe, script }: StoredCase): Pick<StreamCase, 'input' | 'ends'> {
  if (chunks) return fromChunks(chunks.map((chunk, index) => at(`chunks[${index}]`, () => readBytes(chunk))));
  if (script) return fromChunks([]);
  if (!recipe) throw new Problem('it has neither "chunks" nor "recipe"');
  const input = at('recipe.input', () => readBytes(recipe.input, MAX_STORED_BYTES + AROUND_LONGEST));
  const ends: number[] = [];
  for (const [size, times] of recipe.sizes) {
    if (ends.length + times > MOST_CHUNKS) throw new Problem(`recipe.sizes: past the limit of ${MOST_CHUNKS} chunks`);
    for (let made = 0; made < times; made++) ends.push((ends.at(-1) ?? 0) + size);
  }
  if ((ends.at(-1) ?? 0) !== input.length)
    throw new Problem(`recipe.sizes: they do not add up to the input's ${input.length} bytes`);
  return { input, ends };
}

/** A buffer has no `format`. */
export function storeCase(test: Case, format: Format | undefined): StoredCase {
  const { role, repeat } = test;
  if (test.role === 'buffer')
    return caseIn({
      role,
      options: {},
      chunks: [],
      script: test.script,
      audit: test.closes ? 'end' : undefined,
      repeat,
    });
  return caseIn({
    role,
    options: format ? storeOptions(format, test.options, role) : test.options,
    ...storeChunks(test),
    view: test.view || undefined,
    twin: test.interleaved?.map((chunk) => chunk.toString('hex')),
    earlier: test.earlier?.map((input) => input.toString('hex')),
    consumer: test.consumer,
    again: test.again,
    weigh: test.weigh,
    flush: test.flush,
    repeat,
    ...storeClaim(test),
    messages: storeMessages(test.messages),
    reencoded: test.reencoded,
  });
}

/** Reads a case for a subject of this `format`, or without one, for a buffer. Nothing means that it is for the other sort. */
export function readCase(stored: StoredCase, format: Format | undefined): Case | undefined {
  const { role, script, view, consumer, again, weigh, flush, audit, repeat } = stored;
  if (!format) {
    if (!script) throw new Problem('a case for a buffer needs a "script"');
    return { ...scriptCase(script, audit !== undefined), repeat };
  }
  if (role === 'buffer') return undefined;
  return {
    role,
    options: at('options', () => complete(format, parseOptions(format, stored.options))),
    messages: readMessages(stored.messages),
    reencoded: stored.reencoded,
    ...readChunks(stored),
    view,
    consumer,
    again,
    weigh,
    flush,
    interleaved: stored.twin?.map((chunk, index) => at(`twin[${index}]`, () => readBytes(chunk))),
    earlier: stored.earlier?.map((input, index) => at(`earlier[${index}]`, () => readBytes(input))),
    ...(audit && AUDITED[audit]),
    claim: readClaim(stored),
    repeat,
  };
}

/** The fields of a stored case, in the order in which files have them. */
const FIELDS = [
  ...([
    'role',
    'options',
    'chunks',
    'recipe',
    'script',
    'view',
    'twin',
    'earlier',
    'consumer',
    'again',
    'weigh',
    'flush',
  ] as const),
  ...(['audit', 'against', 'repeat', 'pinned', 'claim', 'messages', 'reencoded'] as const),
];

/** The case alone, out of something that has more fields. */
export function caseIn(stored: StoredCase): StoredCase {
  const present = FIELDS.filter((field) => stored[field] !== undefined).map((field) => [field, stored[field]]);
  return Object.fromEntries(present);
}
