// Writes reports/published: each published library under every check, a benchmark, and two comparisons.
// Only confirmed faults get there.

import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import type { Result, SubjectResult } from '../harness/core/result.ts';
import { draw } from '../harness/report/publish.ts';
import { writeJson } from '../harness/store/json-file.ts';
import { RESULT_FILE, readResult } from '../harness/store/result-file.ts';
import buildCompared from '../impls/compared/build.ts';
import confirmCompared from '../impls/compared/confirm.ts';
import { launchChromium } from './chromium.ts';
import { callEach } from './foreign.ts';
import { unconfirmed } from './programs.ts';

const OUT = 'reports/published';
const SCRATCH = 'reports/latest/report';
const WORKLOADS = 'decode-mixed-1460';
const STAGES = ['run', 'bench', 'confirm', 'compare', 'draw'];
const COMPARISONS = { MessagePack: 'impls/compared/msgpack.ts', STOMP: 'impls/compared/stomp.ts' };
/** A report is no place to rank its authors' own code. */
const OURS = /^impls\/(reference|netty-server)\//;

const { from, effort } = new Command('npm run report --')
  .option('--from <stage>', `go on from one of ${STAGES.join(', ')}`, 'run')
  .option('--effort <n>', 'as for framecheck run', '1')
  .parse()
  .opts<{ from: string; effort: string }>();
if (!STAGES.includes(from)) throw new Error(`--from takes one of ${STAGES.join(', ')}`);
const due = (stage: string): boolean => STAGES.indexOf(stage) >= STAGES.indexOf(from);

function framecheck(...args: string[]): void {
  const env = { ...process.env, FRAMECHECK_INTEROP: '1' };
  const { status } = spawnSync(process.execPath, ['dist/harness/cli/main.js', ...args], { stdio: 'inherit', env });
  if (status !== 0) throw new Error(`framecheck ${args.join(' ')} failed, so ${OUT} is left as it was`);
}

/** The result without these subjects. */
function without(result: Result, isOut: (subject: SubjectResult) => boolean): Result {
  const subjects = result.subjects.filter((subject) => !isOut(subject));
  const isIn = (name: string): boolean => subjects.some((subject) => subject.name === name);
  return {
    ...result,
    subjects,
    findings: result.findings.filter(({ subject }) => isIn(subject)),
    interop: result.interop.filter(({ encoder, decoder }) => isIn(encoder) && isIn(decoder)),
    bench: result.bench && { ...result.bench, figures: result.bench.figures.filter(({ subject }) => isIn(subject)) },
  };
}

/** The result with new comparisons in place of those that it has. */
async function withComparisons(result: Result): Promise<Result> {
  buildCompared();
  await confirmCompared();
  const parts = Object.entries(COMPARISONS).map(([title, file]) => {
    const out = `${SCRATCH}/${title}`;
    framecheck('compare', file, '--title', title, '--baseline', 'impls/compared/baseline.json', '--out', out);
    return readResult(out);
  });
  const rest = without(result, ({ checks }) => 'compare' in checks);
  return {
    ...rest,
    subjects: [rest, ...parts].flatMap(({ subjects }) => subjects),
    compared: parts.flatMap(({ compared = [] }) => compared),
    disagreements: parts.flatMap(({ disagreements = [] }) =>
      disagreements.map((each) => ({ ...each, replay: undefined })),
    ),
  };
}

/** The README's picture: one library's first fault. */
async function photograph(library: string, file: string): Promise<void> {
  const browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: 900, height: 800 } });
  await page.goto(pathToFileURL(resolve(OUT, 'compatibility.html')).href);
  await page.locator(`#libraries [id^="library-${library}"] article`).first().screenshot({ path: file });
  await browser.close();
}

if (due('run')) {
  await callEach('build.ts');
  rmSync(SCRATCH, { recursive: true, force: true });
  framecheck(
    'run',
    '--baseline',
    'impls/baseline.json',
    '--memory',
    '192',
    '--effort',
    effort,
    '--out',
    `${SCRATCH}/run`,
  );
}
if (due('bench')) framecheck('bench', '--workloads', WORKLOADS, '--time', '500ms', '--out', `${SCRATCH}/bench`);
const checked = without(
  due('confirm') ? { ...readResult(`${SCRATCH}/run`), bench: readResult(`${SCRATCH}/bench`).bench } : readResult(OUT),
  ({ file }) => OURS.test(file),
);
const result = due('compare') ? await withComparisons(checked) : checked;
const absent = result.subjects.filter(({ cases }) => !cases).map(({ name }) => name);
const flaws = [...absent.map((name) => `${name} was not run`), ...(due('confirm') ? unconfirmed(result) : [])];
if (result.verdict !== 'pass') flaws.push('The run does not match the baseline.');
if (flaws.length) throw new Error(`${OUT} is left as it was:\n${flaws.join('\n')}`);

rmSync(OUT, { recursive: true, force: true });
const findings = result.findings.map((finding) => ({ ...finding, replay: undefined }));
writeJson(`${OUT}/${RESULT_FILE}`, { ...result, findings });
draw(result, OUT, ['compatibility', 'badge']);
await photograph('byline', 'docs/report.png');
