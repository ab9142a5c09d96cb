import { join } from 'node:path';
import { Command } from 'commander';
import { count } from '../core/difference.ts';
import { grouped } from '../core/figures.ts';
import { filesAt } from '../core/files.ts';
import { at, Problem } from '../core/problem.ts';
import { EXIT_CODES, type Result } from '../core/result.ts';
import { ProgressLine } from '../report/progress.ts';
import { FUZZ } from '../run/replay/regressions.ts';
import { baselineOf } from '../run/run.ts';
import { duration, wholeNumber } from '../run/settings/quantities.ts';
import type { Flags } from '../run/settings/settings.ts';
import { assignmentsFor } from '../run/supervisor/assignment.ts';
import { Campaign, type Plan } from '../run/supervisor/campaign.ts';
import type { Job } from '../run/supervisor/supervise.ts';
import { supervise } from '../run/supervisor/supervise.ts';
import { isCapture, streamsInFile } from '../samples/sample-file.ts';
import type { Ports } from '../samples/stream.ts';
import { saveFinding } from '../store/finding-file.ts';
import { collect, reporterOption, shardOption, withSubjectFlags } from './flags.ts';
import { deliver, runSupervised, type Setup } from './supervised.ts';

interface FuzzFlags extends Flags {
  time?: string;
  runs?: string;
  corpus?: string;
  seeds?: string[];
  to?: string;
  from?: string;
  against?: string;
  bail?: boolean;
  minimise?: boolean;
}

const DEFAULT_MS = 30_000;
const LOG_EVERY_MS = 10_000;

function readSeeds({ seeds = [], to, from }: FuzzFlags): Buffer[] {
  const port = (flag: string, value?: string): number | undefined =>
    value === undefined ? undefined : at(flag, () => wholeNumber(value, 0));
  const ports = { to: port('--to', to), from: port('--from', from) };
  const files = seeds.flatMap((path) => filesAt(path, /./));
  if ((to ?? from) !== undefined && !files.length) throw new Problem('--to and --from need --seeds');
  // Beside captures, the ports are for them alone.
  const portsFor = (file: string): Ports => (isCapture(file) || !files.some(isCapture) ? ports : {});
  return files.flatMap((file) => at(file, () => streamsInFile(file, portsFor(file)))).map(({ input }) => input);
}

function planOf(flags: FuzzFlags, { subjects, settings }: Setup, onRound: Plan['onRound']): Plan {
  const { index, count: shards } = settings.shard ?? { index: 1, count: 1 };
  const allRuns = flags.runs === undefined ? Number.POSITIVE_INFINITY : at('--runs', () => wholeNumber(flags.runs, 1));
  const untimed = flags.runs === undefined ? DEFAULT_MS : Number.POSITIVE_INFINITY;
  const allMs = flags.time === undefined ? untimed : at('--time', () => duration(flags.time));
  const present = (from: number): number =>
    subjects.slice(from).filter(({ absent }) => absent === undefined).length || 1;
  return {
    // The clock has run since the process started. What one subject leaves over goes to the rest.
    ms: (subject) => Math.max((allMs - performance.now()) / present(subjects.indexOf(subject)), allMs / present(0) / 2),
    runs: Math.floor((allRuns + shards - index) / shards),
    corpus: flags.corpus ?? join(settings.out, 'corpus'),
    seeds: readSeeds(flags),
    bail: flags.bail ?? false,
    minimise: flags.minimise ?? false,
    onRound,
  };
}

function statusOf(campaign: Campaign): string {
  const { cases, seconds, name } = campaign.result();
  const rate = grouped(cases / Math.max(seconds, 0.001));
  return `${rate} cases/s, ${count(campaign.edges, 'edge')}, corpus ${campaign.entries}, ${count(campaign.findings.all.length, 'finding')}  ${name}`;
}

async function fuzzAll(flags: FuzzFlags, setup: Setup): Promise<Result> {
  const { subjects, settings, pool } = setup;
  const line = new ProgressLine();
  let logged = performance.now();
  const plan = planOf(flags, setup, (campaign) => {
    line.draw(statusOf(campaign));
    if (campaign.stage !== 'done' && performance.now() - logged < LOG_EVERY_MS) return;
    logged = performance.now();
    line.log(statusOf(campaign));
  });
  const baseline = baselineOf(settings);
  const assignments = await assignmentsFor(subjects, baseline, settings, pool, 'implementation');
  const { checkpoint } = setup.progress;
  const job: Job = {
    runs: assignments.map((assignment) => new Campaign(assignment, plan)),
    // A campaign has all the jobs to itself.
    sessions: 1,
    checks: [FUZZ],
    terms: {
      runs: String(flags.runs),
      rival: String(assignments[0].base?.relation && assignments[0].base.subject?.name),
    },
    onFinding(finding, result) {
      saveFinding(join(settings.out, 'findings'), finding, result);
      checkpoint(result);
    },
  };
  return supervise(job, assignments, baseline, { checkpoint, update() {}, subjectDone() {} }).finally(() =>
    line.clear(),
  );
}

export const fuzz: Command = withSubjectFlags(new Command('fuzz').description('search for faults, guided by coverage'))
  .option('--time <time>', 'how long, shared between the subjects (default: 30s)')
  .option('--runs <n>', 'how many cases for each subject')
  .option('--corpus <dir>', 'where the corpus is kept and resumed from (default: corpus in --out)')
  .option('--seeds <path>', 'a file or folder of raw bytes, .hex dumps or captures; may be repeated', collect)
  .option('--to <port>', 'of captures in --seeds, take what was sent to this port')
  .option('--from <port>', 'of captures in --seeds, take what was sent from this port')
  .option('--against <git:REV|file>', 'look for differences from another version, or from another implementation')
  .option('--minimise', 'first delete the entries of the corpus that add nothing')
  .option('--bail', 'stop at the first new finding')
  .addOption(shardOption())
  .addOption(reporterOption())
  .addHelpText(
    'after',
    '\nExamples:\n  framecheck fuzz subject.mjs --time 2m\n  framecheck fuzz new.mjs --against old.mjs --seeds captures/',
  )
  .action(async (files: string[], flags: FuzzFlags) => {
    const { result, settings } = await runSupervised(files, flags, (setup) => fuzzAll(flags, setup), { fuzzes: true });
    deliver(result, settings, flags);
    process.exitCode = EXIT_CODES[result.verdict];
  });
