import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, it } from 'vitest';
import { moduleOf, vectorsOf } from '../../cli/fixtures/lines.ts';
import { type Ran, Sandbox } from '../../cli/fixtures/sandbox.ts';

const WRECKERS = [
  ['loop', 'hang', 'for (;;);'],
  ['microtasks', 'hang', 'const again = () => queueMicrotask(again); again();'],
  ['awaits', 'hang', '(async () => { for (;;) await 0; })();'],
  ['never', 'hang', 'return new Promise(() => {});'],
  ['flood', 'hang', "for (;;) console.log('x'.repeat(1000));"],
  ['exit', 'crash', 'process.exit(0);'],
  ['abort', 'crash', 'process.abort();'],
  ['timer', 'crash', "setTimeout(() => { throw new Error('late'); }, 30);"],
  ['rejection', 'crash', "Promise.reject(new Error('lost'));"],
  ['heap', 'memory', 'for (const kept = []; ; ) kept.push(new Array(1e5).fill(1.5));'],
  ['buffers', 'memory', 'for (const kept = []; ; ) kept.push(Buffer.alloc(1e6, 1));'],
];

describe('subjects that wreck their process on a rare line', { tags: 'slow' }, () => {
  const subjects = WRECKERS.map(
    ([name, , deed]) => `lines('${name}', (line) => { if (line.includes('@~')) { ${deed} } })`,
  );
  const box = new Sandbox({
    'own.json': vectorsOf('some @~ text'),
    's.mjs': moduleOf(`[${subjects}, lines('logs', (line) => { console.log(line.length); console.error('seen'); })]`),
    'ticks.mjs': `setInterval(() => {}, 50);${moduleOf("lines('ticks')")}`,
  });
  let ran: Ran;
  beforeAll(async () => {
    const flags = '--checks vectors --vectors own.json --effort 0.1 --timeout 600ms --memory 64MiB'.split(' ');
    ran = await box.run('run', 's.mjs', 'ticks.mjs', ...flags);
  });

  it.each(WRECKERS)('%s is one %s finding, on the three bytes that cause it', (name, kind) => {
    const findings = ran.result.findings.filter(({ subject }) => subject === name);
    expect(findings.map((each) => [each.kind, each.chunks, each.reproducible])).toEqual([[kind, ['407e0a'], true]]);
  });

  it('passes correct subjects that log or keep an interval, and drops what they print', () => {
    const passed = ran.result.subjects.filter(({ status }) => status === 'passed');
    expect(passed.map(({ name }) => name)).toEqual(['logs', 'ticks']);
    expect([ran.code, ran.result.complete]).toEqual([1, true]);
    expect(ran.stdout + ran.stderr).not.toMatch(/^seen|xxxx/m);
  });

  it('states the limits that were set', () => {
    expect(ran.result.limits).toEqual({ timeoutMs: 600, memoryMiB: 64 });
    expect(ran.stdout).toContain('no progress for 0.6 s');
    expect(ran.stdout).toContain('more than 64 MiB');
  });

  it('replays each as the same kind', async () => {
    const { code, stdout } = await box.run('replay', 'reports/latest/findings');
    expect(code).toBe(1);
    for (const [name, kind] of WRECKERS) expect(stdout).toContain(`✗ ${name}  ${kind}`);
  });
});

async function eventually(holds) {
  for (let tries = 0; tries < 1200 && !holds(); tries++) await sleep(25);
  expect(holds()).toBe(true);
}

function isRunning(pid) {
  const { stdout } = spawnSync('ps', ['-o', 'stat=', '-p', pid]);
  return /^\s*[^Z\s]/.test(String(stdout));
}

describe.skipIf(process.platform === 'win32')('a run that is cut short', () => {
  const stuck = `
    import { spawn } from 'node:child_process';
    import { writeFileSync } from 'node:fs';
    ${moduleOf(`[lines('first'), lines('stuck', () => {
      const child = spawn('sleep', ['60'], { stdio: 'ignore' });
      writeFileSync('pids', process.pid + ' ' + child.pid);
      writeFileSync('ready', '');
      for (;;);
    })]`)}`;

  it.each(['SIGINT', 'SIGKILL'])('by %s keeps what was finished, and leaves nothing behind', async (signal) => {
    const box = new Sandbox({ 's.mjs': stuck, 'tmp/.keep': '' });
    const { child, done } = box.start('run s.mjs --checks vectors --jobs 1 --timeout 60s'.split(' '), {
      TMPDIR: box.path('tmp'),
    });
    await eventually(() => existsSync(box.path('ready')));
    child.kill(signal);
    const { code, result } = await done;
    expect(code).toBe(signal === 'SIGINT' ? 2 : null);
    expect(result).toMatchObject({ verdict: 'incomplete', complete: false });
    expect(result.subjects.map(({ status }) => status)).toEqual(['passed', 'not-run']);
    await eventually(() => !box.read('pids').split(' ').some(isRunning));
    await eventually(() => readdirSync(box.path('tmp')).length === 1);
  });
});

it('gives the same findings and case counts at any number of jobs', { tags: 'slow' }, async () => {
  const box = new Sandbox({
    's.mjs': moduleOf(`[
      lines('ascii', (line) => Buffer.from(line.map((byte) => byte & 127))),
      lines('exits', (line) => { if (line.length > 3 && line.includes(0)) process.exit(1); }),
    ]`),
  });
  const outcomes = [];
  for (const jobs of ['1', '3']) {
    const { result } = await box.run(
      'run',
      's.mjs',
      '--checks',
      'vectors,segmentation',
      '--effort',
      '0.05',
      '--seed',
      '5',
      '--jobs',
      jobs,
    );
    outcomes.push({ findings: result.findings, counts: result.subjects.map(({ cases, checks }) => [cases, checks]) });
  }
  expect(new Set(outcomes[0].findings.map(({ subject }) => subject))).toEqual(new Set(['ascii', 'exits']));
  expect(outcomes[1]).toEqual(outcomes[0]);
});
