import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scriptCase } from '../../core/case.ts';
import { ScriptRunner } from '../../engine/scripts/runner.ts';
import { validateBufferSubject } from '../../executors/buffer/load.ts';
import { builtInVectors } from '../../store/vector-file.ts';
import { scripts } from './generate.ts';
import { OPERATIONS } from './operations.ts';
import { applied, plan } from './plan.ts';

const dialect = (retainedViews) => ({ operations: new Set(OPERATIONS.keys()), traits: { retainedViews } });

test.each(builtInVectors('buffer'))('the model agrees with $id', ({ script, traits }) => {
  const terms = dialect(traits.retainedViews ?? 'shared');
  const golden = plan(script, terms, true);
  expect(applied(golden)).toHaveLength(script.length);
  expect(plan(applied(golden), terms, true)).toEqual(golden);
});

test('any list of operations comes to a script of which every call applies', () => {
  const terms = dialect('own');
  const odd = fc.record({
    op: fc.constantFrom(...OPERATIONS.keys(), 'constructor'),
    on: fc.constantFrom('a', 'b', '', undefined),
    args: fc.array(fc.constantFrom(-1, 2 ** 31 - 1, 0.5, 'zz', '61', null, true), { maxLength: 2 }),
  });
  const shuffled = fc
    .tuple(scripts(terms, 'contents'), scripts(terms, 'counts'), fc.array(odd))
    .chain((parts) => fc.shuffledSubarray(parts.flat()).map((rest) => [...parts[0].slice(0, 4), ...rest]));
  fc.assert(
    fc.property(shuffled, (script) => {
      const once = applied(plan(script, terms, true));
      expect(applied(plan(once, terms, true))).toEqual(once);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('an asynchronous runner is judged by its transcripts, and must answer every call', async () => {
  const examine = (answer) =>
    new ScriptRunner({
      runner: { operations: ['list', 'contents'], run: async (batch) => batch.map(answer) },
    }).evaluate(scriptCase([{ op: 'list', as: 'a' }], false));
  expect((await examine(() => [{ value: null }, { value: '' }])).fault).toBeUndefined();
  expect((await examine(() => [{ value: null }, { value: '00' }])).fault.kind).toBe('wrong-output');
  await expect(examine(() => [{ value: null }])).rejects.toThrow('each of 2 calls');
});

test.each([
  [() => ({ list() {}, content() {} }), 'unknown operation "content"'],
  [() => ({ list() {} }), 'it needs "contents"'],
  [{ operations: ['list', 'contents'] }, 'run'],
])('a subject with a mistake is refused (%#)', (buffers, message) => {
  expect(() => validateBufferSubject({ name: 'mine', format: 'buffer', buffers })).toThrow(message);
});
