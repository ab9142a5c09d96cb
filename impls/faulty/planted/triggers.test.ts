import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { TRIGGERS } from './fixtures/triggers.ts';

const require = createRequire(import.meta.url);
const { faultOf } = require('../../../scripts/bench/fuzz/oracle.cjs');
const bytes = (chunks) => chunks.map((hex) => Buffer.from(hex, 'hex'));

test('every planted fault has a trigger', () => {
  const files = readdirSync(new URL('.', import.meta.url)).filter((file) => /(?<!^control)\.cjs$/.test(file));
  expect(files.map((file) => file.slice(0, -4)).sort()).toEqual(Object.keys(TRIGGERS).sort());
});

describe.each(Object.entries(TRIGGERS))('%s', (name, { hit, miss }) => {
  const subject = require(`./${name}.cjs`);

  test('fails on its trigger', () => {
    const kind = subject.format ? 'wrong-output' : name === 'cut-in-header' ? 'depends-on-cuts' : 'crash';
    expect(faultOf(subject, bytes(hit))).toBe(kind);
  });

  test('passes a near miss, and its samples under every cut', () => {
    expect(faultOf(subject, bytes(miss))).toBeUndefined();
    for (const sample of subject.samples.map((text) => Buffer.from(text)))
      for (let cut = 0; cut <= sample.length; cut++)
        expect(faultOf(subject, [sample.subarray(0, cut), sample.subarray(cut)])).toBeUndefined();
  });
});

test('the controls pass every trigger, and a deliberate rejection is no fault', () => {
  for (const control of require('./control.cjs'))
    for (const chunks of [...Object.values(TRIGGERS).map(({ hit }) => hit), ['00', '00']])
      expect(faultOf(control, bytes(chunks))).toBeUndefined();
});
