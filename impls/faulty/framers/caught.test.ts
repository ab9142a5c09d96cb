/** @module-tag slow */

import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { type Ran, ROOT, Sandbox } from '../../../harness/cli/fixtures/sandbox.ts';
import { readChunks } from '../../../harness/store/case-file.ts';

/** The kind that each fault must be found as, and the most bytes that its case may have, where that is over 8. */
const FAULTS = {
  'wrong-output': {
    few: `takes-each-read-for-a-message misses-crlf-across-a-cut decodes-utf8-per-chunk trims-trailing-blanks
      encodes-lines-as-latin1 does-not-strip-delimiter misses-self-overlapping-delimiter shorter-delimiter-wins-at-a-cut
      loses-undecided-frame-at-end skips-wrong-delimiter-length delimiter-is-an-unescaped-pattern
      encoder-omits-last-delimiter varint-continuation-lost-at-a-cut varint-groups-reversed varint-drops-high-bits
      replays-earlier-segments shares-state-between-decoders ignores-byte-offset takes-empty-chunk-for-the-end
      reuses-frame-buffer peeks-at-index-zero stalls-on-zero-length 24-bit-field-ignores-byte-order
      64-bit-field-loses-high-word prepender-counts-characters
      prepender-assumes-4-byte-field`,
    more: {
      'growth-restores-read-bytes': 70,
      'compaction-loses-last-byte': 70,
      'varint-encoder-wrong-at-128': 128,
      'varint-third-byte-misplaced': 16_387,
    },
  },
  'spurious-error': {
    few: `rejects-line-at-the-limit limit-counts-the-cr never-leaves-discard-mode repeats-fail-fast-error
      reads-length-as-signed limit-ignores-adjustment forgets-bytes-left-to-discard`,
  },
  'missed-error': {
    few: 'ignores-fail-fast discards-half-a-delimiter accepts-frame-one-over-the-limit',
    more: { 'prepender-wraps-length': 256, 'varint-prefix-is-unbounded': 11 },
  },
  'late-frame': { few: 'emits-one-frame-per-read holds-frame-until-more-input' },
  crash: { few: 'header-check-forgets-offset', more: { 'recurses-per-frame': 60_000 } },
};

const rows = Object.entries(FAULTS).flatMap(([kind, { few, more = {} }]) =>
  [...few.split(/\s+/).map((name) => [name, 8]), ...Object.entries(more)].map(([name, bytes]) => [
    `faulty/${name}`,
    kind,
    bytes,
  ]),
);

let ran: Ran;
beforeAll(async () => {
  const files = ['line', 'delimiter', 'fixed-length', 'length-field', 'varint'];
  const paths = files.map((name) => join(ROOT, `impls/faulty/framers/${name}.ts`));
  ran = await new Sandbox().run('run', ...paths, '--effort', '0.1');
});

const findingsOf = (name) => ran.result.findings.filter(({ subject }) => subject === name);

test('the run fails, and every faulty subject is listed here', () => {
  expect(ran.code).toBe(1);
  expect(ran.result.subjects.map(({ name }) => name).sort()).toEqual(rows.map(([name]) => name).sort());
});

test.each(rows)('%s is a %s of at most %i bytes', (name, kind, bytes) => {
  const fitting = findingsOf(name).filter((finding) => finding.kind === kind && finding.reproducible);
  expect(Math.min(...fitting.map((finding) => readChunks(finding).input.length))).toBeLessThanOrEqual(bytes);
  expect(findingsOf(name).length).toBeLessThanOrEqual(3);
});

test('bytes that trip one fault alike are one finding', () => {
  expect(findingsOf('faulty/trims-trailing-blanks').map(({ chunks }) => chunks)).toEqual([['200a']]);
});

test('bytes far into a case are made plain too', () => {
  const [first] = findingsOf('faulty/compaction-loses-last-byte');
  expect(readChunks(first).input.toString()).toMatch(/^a*ba*$/);
});
