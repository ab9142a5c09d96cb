// Our own readers, as subjects to fuzz. They come from the sources, because the running harness is never instrumented.
import type { Subject } from 'framecheck';
import { isRecord, Problem, wanted } from '../../harness/core/problem.ts';
import { listAt, recordOf } from '../../harness/executors/process/fields.ts';
import { readHello, readOutcomes } from '../../harness/executors/process/messages.ts';
import { transcriptOf } from '../../harness/executors/process/transcripts.ts';
import { htmlReport } from '../../harness/report/html/page.ts';
import { junitReport } from '../../harness/report/junit.ts';
import { markdownReport } from '../../harness/report/markdown.ts';
import { parseBaseline } from '../../harness/store/baseline-file.ts';
import { parseFinding } from '../../harness/store/finding-file.ts';
import { parseJson } from '../../harness/store/json-file.ts';
import { parseResult } from '../../harness/store/result-file.ts';
import { parseVectors } from '../../harness/store/vector-file.ts';

function reader(name: string, read: (json: Record<string, unknown>) => unknown, ...samples: object[]): Subject {
  return {
    name: `read-${name}`,
    samples: samples.map((sample) => JSON.stringify(sample)),
    decode(bytes) {
      const json = parseJson(bytes);
      if (!isRecord(json)) throw wanted('an object', json);
      read(json);
      // Not what was read: a few bytes of a file may rightly expand to megabytes.
      return 'accepted';
    },
    classify: (error) => (error instanceof Problem ? 'corrupt' : 'crash'),
  };
}

const vectors = (format: string, vector: object): object => ({
  schemaVersion: 1,
  format,
  vectors: [{ id: 'a', reason: 'b', ...vector }],
});
const baseline = (stored: object): object => ({
  schemaVersion: 1,
  subjects: [
    {
      name: 'a',
      format: 'line',
      traits: { unfinished: 'drop' },
      known: [{ reason: 'b', kind: 'crash', check: 'vectors', actual: [{ frame: '61', after: 0 }], ...stored }],
    },
  ],
});
const finding = (stored: object): object => ({
  schemaVersion: 1,
  subject: 'a',
  module: 'a.mjs',
  format: 'line',
  check: 'vectors',
  kind: 'hang',
  ...stored,
});

const CHUNKS = { options: { maxLength: 4 }, chunks: ['610d', '0a'], view: true };
const RECIPE = { recipe: { input: { repeat: '61', times: 4 }, sizes: [[2, 2]] } };
const SCRIPT = { script: [{ op: 'buffer', args: [4], as: 'a' }] };

const result = (stored: object): object => ({
  schemaVersion: 1,
  verdict: 'fail',
  complete: true,
  framecheck: '1',
  startedAt: 'a',
  machine: { node: 'a', platform: 'a', cpu: 'a', cores: 1 },
  seed: 1,
  checks: ['a'],
  limits: { timeoutMs: 100, memoryMiB: 64 },
  subjects: [
    {
      name: 'a',
      file: 'a',
      format: 'a',
      style: 'a',
      options: {},
      traits: {},
      pace: 'a',
      status: 'failed',
      cases: 1,
      seconds: 1,
      checks: {},
      notes: [],
    },
  ],
  findings: [
    {
      ...finding(stored),
      id: 'a',
      summary: 'a',
      expected: [{ frame: '61', due: 1 }],
      actual: [{ error: 'any', message: 'a', after: 0 }],
      wholePasses: true,
      reproducible: true,
    },
  ],
  drift: [],
  interop: [],
});

export default [
  reader(
    'result',
    (json) => [htmlReport, markdownReport, junitReport].map((draw) => draw(parseResult(json))),
    result(CHUNKS),
    result(RECIPE),
  ),
  reader(
    'vectors',
    (json) => parseVectors(json, 'vectors.json'),
    vectors('line', { input: [{ text: 'a' }, { repeat: '0a', times: 2 }], expect: [{ frame: '61' }] }),
    vectors('line', { ...CHUNKS, view: undefined, expect: [{ error: 'too-long', optional: true }] }),
    vectors('varint', { messages: ['61'], expect: [{ unspecified: true }] }),
    vectors('buffer', SCRIPT),
  ),
  reader('baseline', parseBaseline, baseline(CHUNKS), baseline(RECIPE)),
  reader(
    'finding',
    parseFinding,
    finding({ ...CHUNKS, twin: ['62'], pinned: { id: 'a', expect: [{ frame: '61' }] } }),
    finding({ ...RECIPE, limits: { timeoutMs: 100, memoryMiB: 64 } }),
    finding({ role: 'buffer', ...SCRIPT }),
  ),
  reader('hello', readHello, {
    protocol: 1,
    name: 'a',
    version: '1',
    subjects: [{ id: 'b', format: 'line', roles: ['decode', 'encode'] }],
  }),
  reader(
    'transcripts',
    (json) =>
      listAt(json, 'transcripts').map((each, index) => transcriptOf(recordOf(each), index === 0, () => undefined)),
    {
      transcripts: [
        { events: [{ frame: '61', after: 0 }], live: 1 },
        { events: [{ error: 'corrupt', message: 'a', crash: true, after: 1 }], misuse: 'over-release' },
      ],
    },
  ),
  reader('outcomes', (json) => readOutcomes(json, [2]), { outcomes: [[{ value: 1 }, { error: 'a' }]] }),
];
