// The fuzzer beside blind fast-check, jsfuzz and Jazzer: time to find planted and published faults, and decodes a second on split2.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { median, printTable } from './figures/measure.ts';
import { blind, corpusOf, framecheck, jsfuzz, type Outcome, ROOT, type Trial } from './fuzz/fuzzers.ts';
import { buildPlanted, JAZZER, JVM_FAULTS, jazzer, plantedSubject } from './fuzz/jvm.ts';

const require = createRequire(import.meta.url);
const PLANTED = join(ROOT, 'impls/faulty/planted');
const PUBLISHED = join(ROOT, 'scripts/bench/fuzz/published');
const faultsIn = (folder: string): string[] =>
  readdirSync(folder)
    .filter((file) => file.endsWith('.cjs') && file !== 'control.cjs')
    .map((file) => file.slice(0, -'.cjs'.length));
const ALL_FAULTS = [...faultsIn(PLANTED), ...faultsIn(PUBLISHED), ...JVM_FAULTS];

const WANTED_RATIO = 3;

type Fuzzers = Record<string, (trial: Trial) => Outcome | Promise<Outcome>>;

const FUZZERS: Fuzzers = {
  framecheck,
  'fast-check': (trial) => blind(trial),
  jsfuzz: (trial) => jsfuzz(trial, 'planted', corpusOf(require(trial.file).samples)),
};

function positive(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Expected a whole number above 0.');
  return Number(text);
}

const flags = new Command('npm run bench -- fuzz')
  .addOption(new Option('--only <part>', 'one of the tables').choices(['planted', 'published', 'jvm', 'throughput']))
  .addOption(new Option('--faults <name...>', 'faults to look for').choices(ALL_FAULTS))
  .option('--fuzzers <name...>', 'the columns, such as framecheck or jsfuzz')
  .option('--seeds <n>', 'seeds for each fuzzer', positive, 5)
  .option('--limit <seconds>', 'the time that each fuzzer has for a fault', positive, 30)
  .option('--throughput-time <seconds>', 'time for each fuzzer on split2', positive, 20)
  .parse()
  .opts<{
    only?: string;
    faults?: string[];
    fuzzers?: string[];
    seeds: number;
    limit: number;
    throughputTime: number;
  }>();

function missed(goal: string): void {
  console.error(`Missed: ${goal}`);
  process.exitCode = 1;
}

async function timeToFind(
  fuzzers: Fuzzers,
  faults: readonly string[],
  fileOf: (fault: string) => string,
): Promise<void> {
  const { seeds, limit: limitSeconds } = flags;
  const columns = Object.keys(fuzzers).filter((name) => flags.fuzzers?.includes(name) ?? true);
  const rows: string[][] = [];
  for (const fault of faults.filter((name) => flags.faults?.includes(name) ?? true)) {
    const row = [fault];
    for (const name of columns) {
      const times: number[] = [];
      for (let seed = 1; seed <= seeds; seed++) {
        const { found, seconds } = await fuzzers[name]({ file: fileOf(fault), seed, limitSeconds });
        times.push(found && seconds <= limitSeconds ? seconds : Infinity);
      }
      const [middle, hits] = [median(times), times.filter(Number.isFinite).length];
      row.push(`${Number.isFinite(middle) ? middle.toFixed(1) : `> ${limitSeconds}`} s (${hits}/${seeds})`);
      if (name === 'framecheck' && hits < seeds) missed(`${fault} within ${limitSeconds} s under every seed`);
    }
    console.error(row.join('  '));
    rows.push(row);
  }
  console.log(
    `Median time to find in ${limitSeconds} s, and the seeds that did. Start-up counts, except for fast-check.\n`,
  );
  printTable(['Fault', ...columns], rows);
}

/** Both fuzzers have two processes, and a second core would help them unequally. */
function oneCore(): string[] {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  const core = /^Cpus_allowed_list:\s*(\d+)/m.exec(status)?.[1];
  return core && spawnSync('taskset', ['-c', core, 'true']).status === 0 ? ['taskset', '-c', core] : [];
}

async function throughput(): Promise<void> {
  const prefix = oneCore();
  const trial = { file: join(ROOT, 'impls/npm/split2.ts'), seed: 1, limitSeconds: flags.throughputTime, prefix };
  const ours = await framecheck(trial);
  const theirs = await jsfuzz(trial, 'split2', corpusOf(['hello\ngood morning\r\n']));
  if (ours.found || theirs.found) throw new Error('A finding in split2 cut the measurement short.');
  const ratio = ours.decodesPerSecond / theirs.decodesPerSecond;
  const cores = prefix.length ? 'held to one core' : 'one job, not held to one core (taskset is missing)';
  console.log(`split2, ${flags.throughputTime} s each, ${cores}. An execution of jsfuzz is two decodes.\n`);
  printTable(
    ['Fuzzer', 'Decodes a second', 'Ratio'],
    [
      ['framecheck', Math.round(ours.decodesPerSecond), `${ratio.toFixed(1)}×`],
      ['jsfuzz', Math.round(theirs.decodesPerSecond), '1.0×'],
    ],
  );
  if (!(ratio >= WANTED_RATIO)) missed(`${WANTED_RATIO}× the decodes a second of jsfuzz`);
}

const wants = (part: string): boolean => (flags.only ?? part) === part;
for (const [part, folder] of Object.entries({ planted: PLANTED, published: PUBLISHED }))
  if (wants(part)) await timeToFind(FUZZERS, faultsIn(folder), (fault) => join(folder, `${fault}.cjs`));
if (wants('jvm')) {
  buildPlanted();
  await timeToFind({ framecheck, [`jazzer-${JAZZER}`]: jazzer }, JVM_FAULTS, plantedSubject);
}
if (wants('throughput')) await throughput();
