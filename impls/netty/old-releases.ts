// Finds faults that Netty once had, by generation alone, and shows that the release that mended each is free of it.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Finding, Result } from 'framecheck';
import { build, FOLDER } from './build.ts';
import { nettySubject } from './codecs.ts';

interface PastFault {
  /** Its number in Netty's tracker, or a name if it has none. */
  id: string;
  title: string;
  subject: string;
  bad: string;
  good: string;
  check: string;
  effort: number;
  /** Tells it from the other deviations of these releases. It sees findings only after the search. */
  matches(finding: Finding): boolean;
}

const calls = ({ code = [] }: Finding, ...patterns: RegExp[]): boolean =>
  patterns.every((pattern) => code.some((statement) => pattern.test(statement)));

const FAULTS: PastFault[] = [
  {
    id: '9398',
    title: 'CompositeByteBuf loses the offset of a wrapped slice',
    subject: 'unpooled',
    bad: '4.1.39',
    good: '4.1.40',
    check: 'properties',
    effort: 1,
    matches: (finding) => finding.kind === 'wrong-output' && calls(finding, /slice/i, /leakAware/, /\.component/),
  },
  {
    id: '8438',
    title: 'CompositeByteBuf leaks the components that a smaller capacity cuts off',
    subject: 'unpooled',
    bad: '4.1.30',
    good: '4.1.31',
    check: 'ownership',
    effort: 1,
    matches: (finding) => finding.kind === 'leak' && calls(finding, /compositeBuffer/, /setCapacity/),
  },
  {
    id: '11696',
    title: 'CompositeByteBuf.decompose gives parts that have the count of another buffer',
    subject: 'pooled',
    bad: '4.1.68',
    good: '4.1.69',
    check: 'ownership',
    effort: 2,
    matches: (finding) => ['leak', 'over-release'].includes(finding.kind) && calls(finding, /decomposedPart/),
  },
  {
    id: '8256',
    title: 'LineBasedFrameDecoder misses the end of a line that it is discarding',
    subject: 'line',
    bad: '4.1.29',
    good: '4.1.30',
    check: 'segmentation',
    effort: 0.5,
    matches: ({ kind, options, wholePasses }) => wholePasses && kind === 'missed-error' && !options.failFast,
  },
  {
    id: '6156',
    title: 'JsonObjectDecoder loses its place when read bytes are discarded',
    subject: 'json',
    bad: '4.1.9',
    good: '4.1.11',
    check: 'segmentation',
    effort: 0.1,
    matches: ({ kind, options, wholePasses }) => wholePasses && kind === 'wrong-output' && !('maxLength' in options),
  },
  {
    id: 'recovery',
    title: 'LengthFieldBasedFrameDecoder keeps the length of a frame that it has rejected',
    subject: 'length-field',
    bad: '4.1.76',
    good: '4.1.75',
    check: 'properties',
    effort: 0.3,
    matches: ({ audit }) => audit === 'recovery',
  },
];

const ROOT = resolve(FOLDER, '../..');
const OUT = join(ROOT, 'reports/latest/netty-history');

/** Fills a folder with the built harness but not its vectors, so that no check can draw on them. */
function copyHarness(folder: string): void {
  for (const part of ['adapters', 'dist', 'schemas', 'package.json'])
    cpSync(join(ROOT, part), join(folder, part), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
}

/** Whether the command found nothing. */
function passes(harness: string, ...args: string[]): boolean {
  const command = [join(harness, 'dist/harness/cli/main.js'), ...args, '--timeout', '20s'];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: harness, encoding: 'utf8' });
  if (status !== 0 && status !== 1) throw new Error(`framecheck ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return status === 0;
}

interface Search {
  /** The subject's module. */
  file: string;
  cases: number;
  findings: Finding[];
  /** The path of a finding's file. */
  saved(finding: Finding): string;
}

function search(harness: string, { id, subject, check, effort }: PastFault, version: string): Search {
  build(version);
  const file = join(harness, `${subject}-${version}.mjs`);
  writeFileSync(file, `export default ${JSON.stringify(nettySubject(version, subject))};\n`);
  const out = join(OUT, `${id}-${version}`);
  passes(harness, 'run', file, '--checks', `vectors,${check}`, '--effort', String(effort), '--jobs', '1', '--out', out);
  const { subjects, findings }: Result = JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'));
  const [{ cases, checks }] = subjects;
  if (!cases) throw new Error(`Netty ${version} was not run`);
  if (checks.vectors.cases) throw new Error('Golden vectors were in play');
  const saved = ({ id }: Finding): string =>
    join(out, 'findings', readdirSync(join(out, 'findings')).find((name) => name.endsWith(`${id}.json`)) ?? id);
  return { file, cases, findings, saved };
}

function describe({ code, options, chunks, kind, summary }: Finding): string {
  const lines = code ?? [`options ${JSON.stringify(options)}`, `chunks ${JSON.stringify(chunks)}`];
  return [...lines, `${kind}: ${summary}`].map((line) => `      ${line}`).join('\n');
}

function show(harness: string, fault: PastFault): boolean {
  console.log(`${/^\d/.test(fault.id) ? 'netty#' : ''}${fault.id}  ${fault.title}`);
  const bad = search(harness, fault, fault.bad);
  const good = search(harness, fault, fault.good);
  const found = bad.findings.find(
    (finding) =>
      finding.reproducible &&
      fault.matches(finding) &&
      passes(harness, 'replay', bad.saved(finding), '--subject', good.file),
  );
  if (!found) {
    console.log(`  FAIL  ${fault.bad}: no finding of this sort passes on ${fault.good}`);
    return false;
  }
  console.log(`  ok  ${fault.bad}: found by ${found.check}, in a run of ${bad.cases} cases\n${describe(found)}`);
  const left = good.findings.find(fault.matches);
  console.log(
    left
      ? `  FAIL  ${fault.good}: the same search finds\n${describe(left)}`
      : `  ok  ${fault.good}: that case passes, and ${good.cases} generated cases show nothing of the sort`,
  );
  return !left;
}

const wished = process.argv.slice(2);
const ids = FAULTS.map(({ id }) => id);
const stray = wished.find((id) => !ids.includes(id));
if (stray !== undefined) throw new Error(`No fault ${JSON.stringify(stray)}; choose from ${ids.join(', ')}`);
const harness = mkdtempSync(join(tmpdir(), 'netty-history-'));
try {
  copyHarness(harness);
  for (const fault of FAULTS.filter(({ id }) => !wished.length || wished.includes(id)))
    if (!show(harness, fault)) process.exitCode = 1;
} finally {
  rmSync(harness, { recursive: true, force: true });
}
