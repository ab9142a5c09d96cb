import { expect, test } from 'vitest';
import { OutOfTime, within } from '../core/deadline.ts';
import { search } from './loop.ts';
import { Runner } from './runner.ts';

/** A subject whose "transcript" of a case is its input, and which is wrong wherever that has an x. */
function toy({ batch = 3, onRun = () => {} } = {}) {
  const log = { batches: [], asked: [] };
  const executor = {
    batch,
    run: async (trial) => (await executor.runAll([trial]))[0],
    async runAll(trials, onFed) {
      onRun();
      log.batches.push(trials.map(({ test }) => `${test.input}`).join(''));
      for (const { test } of trials) onFed?.(test);
      return trials.map(({ test }) => `${test.input}`);
    },
  };
  const oracle = {
    applies: () => true,
    expect: ({ input }) => log.asked.push(`${input}`),
    judge: (_expected, output) => (output.includes('x') ? { kind: 'wrong-output', summary: output } : undefined),
  };
  const runner = new (class extends Runner {
    oracleFor = () => oracle;
    executorFor = () => executor;
    modelled = () => 0;
  })();
  const failureOf = async (test, _expected, fault) => ({
    test,
    fault,
    signature: { kind: fault.kind, needs: [], marks: [], scale: 0 },
  });
  return { log, runner, failureOf };
}
const caseOf = (text) => ({ role: 'decode', options: {}, input: Buffer.from(text), ends: [text.length] });
const group = (texts, more) => ({ test: caseOf(texts[0]), cases: () => [...texts].map(caseOf), ...more });
const over = (suite, groups, more) => search(suite, { groups: () => groups, ...more });

test('the oracle is asked once a group, and cases run in batches across groups', async () => {
  const suite = toy();
  expect(await over(suite, [group('ab'), group('cde')])).toEqual({
    ran: 5,
    skipped: 0,
    failures: [],
    oracles: [],
    untested: [],
  });
  expect(suite.log).toEqual({ asked: ['a', 'c'], batches: ['abc', 'de'] });
});

test('a source can have its cases run early, or alone', async () => {
  const suite = toy();
  await over(suite, [group('a'), 'flush', group('bc', { alone: true })]);
  expect(suite.log.batches).toEqual(['a', 'b', 'c']);
});

test('one by one, each case is announced before it runs', async () => {
  const suite = toy();
  suite.runner.oneByOne = true;
  suite.runner.onCase = ({ input }) => suite.log.batches.push(`${input}?`);
  await over(suite, [group('ab')]);
  expect(suite.log.batches).toEqual(['a?', 'a', 'b?', 'b']);
});

test('the smallest failure of a signature is kept, unless its group waves it off', async () => {
  const groups = [group(['xxx', 'a', 'xx']), group('x', { judged: () => false })];
  const { failures } = await over(toy(), groups);
  expect(failures.map(({ fault }) => fault.summary)).toEqual(['xx']);
});

test('the source hears of each case as it is fed', async () => {
  const fed = [];
  await over(toy(), [group('ab')], { executed: ({ input }) => fed.push(`${input}`) });
  expect(fed).toEqual(['a', 'b']);
});

test('past the time limit, cases are counted and not run', async () => {
  const suite = toy();
  expect(await within(0, () => over(suite, [group('ax'), group('cde')]))).toEqual({
    ran: 0,
    skipped: 5,
    failures: [],
    oracles: [],
    untested: [],
  });
  expect(suite.log).toEqual({ asked: [], batches: [] });
});

test('a batch that runs out of time is not judged', async () => {
  const onRun = () => {
    throw new OutOfTime();
  };
  expect(await over(toy({ onRun }), [group('xx')])).toEqual({
    ran: 0,
    skipped: 2,
    failures: [],
    oracles: [],
    untested: [],
  });
});

test('a case that is to be repeated runs until it fails or its runs are used up', async () => {
  const { runner } = toy();
  await runner.evaluate({ ...caseOf('a'), repeat: 4 });
  await runner.evaluate({ ...caseOf('x'), repeat: 4 });
  expect(runner.cases).toBe(5);
});
