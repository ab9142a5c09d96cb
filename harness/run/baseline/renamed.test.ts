import { expect, test } from 'vitest';
import { findingOf, resultOf, subjectOf } from '../../report/fixtures/results.ts';
import { driftInWords } from '../../report/wording.ts';
import { orphans, updated } from './known.ts';
import { withFormerName } from './renamed.ts';

const before = resultOf({ subjects: [subjectOf('old')], findings: [findingOf('old', 'aa')] });
const baseline = updated({ schemaVersion: 1, subjects: [] }, before, true);

test('an entry of a subject that is gone says so', () => {
  expect(orphans(baseline, ['new']).map(driftInWords)).toEqual([expect.stringContaining('no subject has this name')]);
});

test('a failure that is known under a name which is gone points to that name', () => {
  const notes = (finding, names) => withFormerName(subjectOf('new'), [finding], baseline, names).notes;
  expect(notes(findingOf('new', 'bb'), ['new'])).toEqual([expect.stringContaining('"old". If that was renamed')]);
  expect(notes(findingOf('new', 'bb'), ['new', 'old'])).toEqual([]);
  expect(notes(findingOf('new', 'bb', { chunks: ['ff'] }), ['new'])).toEqual([]);
});
