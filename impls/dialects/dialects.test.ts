/** @module-tag slow */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { type Ran, ROOT, Sandbox } from '../../harness/cli/fixtures/sandbox.ts';
import { defaultTraits } from '../../harness/core/options.ts';
import { formats } from '../../harness/formats/registry.ts';

const folder = join(ROOT, 'impls/dialects');
const dialects = JSON.parse(readFileSync(join(folder, 'traits.json'), 'utf8'));

let ran: Ran;
beforeAll(async () => {
  const files = ['line', 'delimiter', 'fixed-length', 'length-field', 'varint'].map((name) =>
    join(folder, `${name}.ts`),
  );
  ran = await new Sandbox().run('run', ...files, '--effort', '0.1');
});

test('no dialect is taken for a fault', () => {
  expect(ran.result.findings).toEqual([]);
  expect(ran.code).toBe(0);
});

test('the traits that depart from the defaults are those in traits.json', () => {
  const departures = ({ format, traits }) => {
    const defaults = defaultTraits(formats.get(format));
    const values = Object.entries(traits).map(([name, { value }]) => [name, value]);
    return Object.fromEntries(values.filter(([name, value]) => value !== defaults[name]));
  };
  expect(Object.fromEntries(ran.result.subjects.map((each) => [each.name, departures(each)]))).toEqual(dialects);
});
