// How well findings are grouped by cause, and how often `at` names the faulty line. Arguments choose groups by name.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { Finding, Result } from 'framecheck';
import { GROUPS, type Group, type Label } from './causes/labels.ts';
import { printTable } from './figures/measure.ts';

interface Tally {
  causes: number;
  findings: number;
  /** Causes with no finding of their own: merged with another, or not met. */
  lost: number;
  first: number;
  among: number;
}

function findingsIn({ files, checks = 'vectors,segmentation,properties', effort = 0.1 }: Group): Finding[] {
  const out = mkdtempSync(join(tmpdir(), 'bench-'));
  try {
    const flags = ['--checks', checks, '--effort', String(effort), '--out', out];
    const { status, stderr } = spawnSync(process.execPath, ['dist/harness/cli/main.js', 'run', ...files, ...flags], {
      encoding: 'utf8',
      maxBuffer: 2 ** 26,
    });
    if (status !== 1) throw new Error(`expected findings, got exit code ${status}: ${stderr}`);
    return (JSON.parse(readFileSync(join(out, 'result.json'), 'utf8')) as Result).findings;
  } finally {
    rmSync(out, { recursive: true });
  }
}

const spelled = ({ kind, chunks }: Finding): string => `${kind} ${chunks?.join('|') ?? 'large'}`;

/** Where in `at` the faulty line stands, or -1. */
function rankOf({ at = [] }: Finding, { lines }: Label): number {
  return at.findIndex(({ file, line }) => {
    const text = `${basename(file)} ${readFileSync(file, 'utf8').split('\n')[line - 1].trim()}`;
    return lines.some((piece) => text.includes(piece));
  });
}

function tallyOf(group: Group): Tally {
  const all = findingsIn(group);
  const tally = { causes: 0, findings: 0, lost: 0, first: 0, among: 0 };
  for (const [name, labels] of Object.entries(group.subjects)) {
    const findings = all.filter(({ subject }) => subject === name);
    tally.findings += findings.length;
    tally.causes += labels.length;
    if (findings.length > labels.length) console.error(`${name}: ${findings.map(spelled).join(', ').slice(0, 300)}`);
    for (const label of labels) {
      const finding = findings.find((each) => labels.find(({ shows }) => shows?.test(spelled(each)) ?? true) === label);
      const rank = finding ? rankOf(finding, label) : -1;
      const at = finding?.at?.map(({ file, line }) => `${basename(file)}:${line}`);
      if (rank < 0) console.error(`${name}: ${label.lines[0]} ${finding ? `is not in ${at}` : 'has no finding'}`);
      tally.lost += Number(!finding);
      tally.first += Number(rank === 0);
      tally.among += Number(rank >= 0);
    }
  }
  return tally;
}

const wanted = process.argv.slice(2);
const rows = GROUPS.filter(({ name }) => !wanted.length || wanted.some((word) => name.includes(word))).map(
  (group): [string, Tally] => [group.name, tallyOf(group)],
);
const total = { causes: 0, findings: 0, lost: 0, first: 0, among: 0 };
for (const [, tally] of rows) for (const key of Object.keys(total) as (keyof Tally)[]) total[key] += tally[key];
const share = (part: number, whole: number): string => `${Math.round((100 * part) / whole)}%`;
printTable(
  ['subjects', 'causes', 'findings for each', 'merged or missed', 'line first', 'line among three'],
  [...rows, ['all', total] as const].map(([name, { causes, findings, lost, first, among }]) => [
    name,
    causes,
    (findings / (causes - lost)).toFixed(2),
    lost,
    share(first, causes),
    share(among, causes),
  ]),
);
