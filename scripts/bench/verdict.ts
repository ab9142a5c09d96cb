// Gives the CPU time of a verdict, in turn with another revision: verdict REV [SUBJECTS] [--kinds run,gate,empty] [--split].
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Result } from '../../harness/core/result.ts';
import type { RequestTime } from '../../harness/run/worker/timing.ts';
import { printTable } from './figures/measure.ts';
import { OTHER_LANGUAGES } from './verdict/other-languages.ts';
import { COMMAND, PROTOCOLS, type Project, protocolProject, type Ran } from './verdict/project.ts';
import { builtRevision } from './verdict/revision.ts';

const { values, positionals } = parseArgs({
  options: { kinds: { type: 'string', default: 'empty,run,gate' }, split: { type: 'boolean' } },
  allowPositionals: true,
});
const [revision, ...wished] = positionals;
if (!revision)
  throw new Error('Name a revision to compare with, or a checkout that is built: npm run bench -- verdict REV');
const other = join(existsSync(revision) ? revision : await builtRevision(revision), 'dist/harness/cli/main.js');

const KINDS: Record<string, string[]> = { empty: ['--checks', 'vectors'], run: [], gate: ['--against', 'git:HEAD'] };
const kinds = values.kinds.split(',');
const kindsFound = ({ findings }: Result): string[] => [...new Set(findings.map(({ kind }) => kind))];

/** A run of its own, since the profiler that tells the subject's time from ours costs time too. */
function split(project: Project): string[] {
  const file = join(project.folder, 'out.times');
  process.env.FRAMECHECK_TIMES = file;
  const { cpuSeconds } = project.run(COMMAND, 'run');
  delete process.env.FRAMECHECK_TIMES;
  const parts = { subject: 0, harness: 0, shrinking: 0, growth: 0 };
  for (const line of readFileSync(file, 'utf8').trim().split('\n')) {
    const { call, unit, cpuMs, subjectMs }: RequestTime = JSON.parse(line);
    if (unit?.check === 'growth') parts.growth += cpuMs;
    else if (unit)
      Object.assign(parts, { subject: parts.subject + subjectMs, harness: parts.harness + cpuMs - subjectMs });
    else if (['shrink', 'explain', 'confirm', 'use'].includes(call)) parts.shrinking += cpuMs;
  }
  const shares = Object.values(parts).map((ms) => ms / 1000 / cpuSeconds);
  return [1 - shares.reduce((a, b) => a + b), ...shares].map((share) => `${Math.round(100 * share)}%`);
}

const ratios = kinds.map((): number[] => []);
const rows = [...PROTOCOLS, ...Object.keys(OTHER_LANGUAGES)]
  .filter((name) => !wished.length || wished.includes(name))
  .map((name) => {
    const { project, edited, edit } = OTHER_LANGUAGES[name]?.() ?? { project: protocolProject(name) };
    project.commit();
    // The gate is for a change that does no harm, but is one of code.
    appendFileSync(join(project.folder, edited ?? project.subject), edit ?? '\nexport const edited = 1;\n');
    project.build?.();
    // Each side has compiled what it keeps between runs, as on any day but the first.
    for (const command of [other, COMMAND]) project.run(command, 'run', ...KINDS.empty);
    const lost = new Set<string>();
    const cells = kinds.map((kind, index) => {
      const [before, after]: Ran[] = [other, COMMAND].map((command) => project.run(command, 'run', ...KINDS[kind]));
      if (kind !== 'empty' && after.result.error) throw new Error(`${name}: ${after.result.error}`);
      // A run that gave up early is no measure.
      if (kind !== 'empty' && before.result.error) return `${after.cpuSeconds.toFixed(1)} s, and no verdict before`;
      for (const each of kindsFound(before.result)) if (!kindsFound(after.result).includes(each)) lost.add(each);
      if (before.result.verdict === 'pass' && after.result.verdict !== 'pass') lost.add(`the pass of the ${kind}`);
      const ratio = after.cpuSeconds / before.cpuSeconds;
      ratios[index].push(ratio);
      const counts =
        kind === 'run' ? `, ${before.result.findings.length} → ${after.result.findings.length} findings` : '';
      return `${before.cpuSeconds.toFixed(1)} → ${after.cpuSeconds.toFixed(1)} s (${ratio.toFixed(2)})${counts}`;
    });
    if (lost.size) process.exitCode = 1;
    const row = [name, ...cells, [...lost].join(' '), ...(values.split ? split(project) : [])];
    project.remove();
    console.error(row.join(' | '));
    return row;
  });
const mean = (all: number[]): number => Math.exp(all.reduce((sum, ratio) => sum + Math.log(ratio), 0) / all.length);
printTable(
  ['Subject', ...kinds, 'Lost', ...(values.split ? ['Start-up', 'Subject', 'Harness', 'Shrinking', 'Growth'] : [])],
  [
    ...rows,
    ['Geometric mean, and worst', ...ratios.map((all) => `${mean(all).toFixed(2)}, ${Math.max(...all).toFixed(2)}`)],
  ],
);
