import { join } from 'node:path';
import { Command } from 'commander';
import { count } from '../core/difference.ts';
import { filesAt } from '../core/files.ts';
import { at, Problem } from '../core/problem.ts';
import { EXIT_CODES, type Result } from '../core/result.ts';
import { ProgressLine } from '../report/progress.ts';
import { basesFor } from '../run/against/bases.ts';
import { errorOf } from '../run/early-end.ts';
import { Loader } from '../run/pool/loader.ts';
import { baselineOf, vectorKey, vectorsFor } from '../run/run.ts';
import { duration, wholeNumber } from '../run/settings/quantities.ts';
import type { Flags } from '../run/settings/settings.ts';
import { shardMark } from '../run/shard/plan.ts';
import { Campaign, type Plan } from '../run/supervisor/campaign.ts';
import { conclude } from '../run/verdict.ts';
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

async function planOf(flags: FuzzFlags, { subjects, settings, pool }: Setup): Promise<Plan> {
  const { index, count: shards } = settings.shard ?? { index: 1, count: 1 };
  const allRuns = flags.runs === undefined ? Number.POSITIVE_INFINITY : at('--runs', () => wholeNumber(flags.runs, 1));
  const runs = Math.floor((allRuns + shards - index) / shards);
  const ms =
    flags.time === undefined
      ? flags.runs === undefined
        ? 30_000
        : Number.POSITIVE_INFINITY
      : at('--time', () => duration(flags.time));
  const loader = new Loader(pool);
  const others =
    flags.against === undefined || flags.against.startsWith('git:') ? [] : await loader.subjects([flags.against]);
  loader.close();
  // Under the same name it is another version, and under another name a rival whose results are the right ones.
  const [against, second] = others.some(({ name }) => subjects.some((subject) => subject.name === name)) ? [] : others;
  const bases = flags.against === undefined || against ? [] : await basesFor(flags.against, subjects, pool);
  if (second) throw new Problem(`--against: ${flags.against} must have one subject, and has several`);
  for (const { name, format } of against ? subjects : []) {
    if (format !== against.format || !against.roles.includes('decode'))
      throw new Problem(`--against: "${against.name}" is not a decoder of the format of "${name}"`);
  }
  return {
    ms,
    runs,
    corpus: flags.corpus ?? join(settings.out, 'corpus'),
    seeds: readSeeds(flags),
    against,
    bases: new Map(bases.map((base, index) => [subjects[index].name, base])),
    bail: flags.bail ?? false,
    minimise: flags.minimise ?? false,
  };
}

async function fuzzAll(flags: FuzzFlags, setup: Setup): Promise<Result> {
  const { subjects, settings, pool, progress } = setup;
  const startedAt = new Date().toISOString();
  const plan = await planOf(flags, setup);
  const baseline = baselineOf(settings);
  const vectors = await vectorsFor(subjects, settings);
  const campaigns = subjects.map(
    (subject) => new Campaign(subject, vectors.get(vectorKey(subject)) ?? [], plan, settings, pool),
  );
  const terms = { runs: String(flags.runs), rival: String(plan.against?.name) };
  // Every shard fuzzes every subject, which counts as one unit of work. An absent subject is absent from all.
  const shard = shardMark(settings, { subjects, vectors, baseline, terms })(
    subjects.map(({ name, absent }) => ({
      subject: name,
      units: 1,
      of: settings.shard?.count ?? 1,
      whole: absent !== undefined,
    })),
  );
  const resultSoFar = (complete: boolean, error?: string): Result =>
    conclude({
      startedAt,
      error,
      complete,
      seed: settings.seed,
      shard,
      checks: ['fuzz'],
      limits: settings.limits,
      subjects: campaigns.map((campaign) => campaign.result()),
      findings: campaigns.flatMap(({ store }) => store.findings),
      drift: campaigns.flatMap(({ store }) => store.drift),
    });
  const line = new ProgressLine();
  let error: string | undefined;
  try {
    for (const [index, campaign] of campaigns.entries()) {
      const { name } = subjects[index];
      const status = (): string => {
        const { cases, seconds } = campaign.result();
        const rate = Math.round(cases / Math.max(seconds, 0.001)).toLocaleString('en-US');
        return `${rate} cases/s, ${count(campaign.edges, 'edge')}, corpus ${campaign.entries}, ${count(campaign.store.findings.length, 'finding')}  ${name}`;
      };
      campaign.store.onFinding = (finding) => {
        const result = resultSoFar(false);
        saveFinding(join(settings.out, 'findings'), finding, result);
        progress.checkpoint(result);
      };
      let logged = performance.now();
      // The clock has run since the process started. What one subject leaves over goes to the rest.
      const present = (from: number): number =>
        subjects.slice(from).filter(({ absent }) => absent === undefined).length || 1;
      const ms = Math.max((plan.ms - performance.now()) / present(index), plan.ms / present(0) / 2);
      await campaign.run(
        ms,
        baseline.subjects.find((subject) => subject.name === name),
        () => {
          line.draw(status());
          if (performance.now() - logged < LOG_EVERY_MS) return;
          logged = performance.now();
          line.log(status());
        },
      );
      line.log(status());
    }
  } catch (thrown) {
    pool.stop();
    error = errorOf(thrown);
  }
  line.clear();
  return resultSoFar(
    campaigns.every(({ finished }) => finished),
    error,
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
    const { result, settings } = await runSupervised(files, flags, (setup) => fuzzAll(flags, setup));
    deliver(result, settings, flags);
    process.exitCode = EXIT_CODES[result.verdict];
  });
