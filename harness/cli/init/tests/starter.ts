// `init --tests`: from a test command to subjects that have been tried.

import { existsSync, rmdirSync } from 'node:fs';
import { join } from 'node:path';
import { count } from '../../../core/difference.ts';
import { isFolder, nearPath } from '../../../core/files.ts';
import { groupBy, sum } from '../../../core/group.ts';
import { at, Problem, unknown } from '../../../core/problem.ts';
import { reachOf } from '../../../core/reach.ts';
import { spelt } from '../../../engine/streams/declarations.ts';
import { ProgressLine } from '../../../report/progress.ts';
import type { WorkerPool } from '../../../run/pool/worker-pool.ts';
import { BuildFailure, runBuild } from '../../../run/settings/build.ts';
import { duration } from '../../../run/settings/quantities.ts';
import { withPool } from '../../supervised.ts';
import type { InitFlags } from '../answers.ts';
import { SUBJECTS } from '../languages/language.ts';
import type { Remark, Starter } from '../starter.ts';
import { subjectName } from '../subject-text.ts';
import { MOST_SAMPLES } from './choose-samples.ts';
import { HOSTS, type Host } from './hosts.ts';
import { DEFAULT_LIMIT_MS, runTests } from './run-tests.ts';
import type { Seen } from './seen.ts';
import { MOST_BYTES } from './sighting.ts';
import { sampleFiles, subjectFile } from './subject-file.ts';
import { type Entry, type Tried, TryOut } from './try-out.ts';

const ROWS = 8;
const MOST_UNFINISHED = 10;

const takesAStream = ({ candidates }: Seen): boolean => candidates.some(({ whole }) => !whole);

/** The first of these groups in which something works is the last to be tried: the others are its parts. */
const GROUPS: readonly ((seen: Seen) => boolean)[] = [
  (seen) => takesAStream(seen) && seen.likely && (!seen.inner || seen.named),
  takesAStream,
  (seen) => seen.named && !seen.inner,
  (seen) => seen.named || !seen.inner,
];

function entriesOf(all: readonly Seen[], hostOf: (seen: Seen) => Host): Entry[] {
  const taken = new Set<string>();
  return all.map((seen) => {
    const stem = subjectName({ name: seen.name.replace(/.*\./, '') });
    let name = stem;
    for (let number = 2; taken.has(name); number++) name = `${stem}-${number}`;
    taken.add(name);
    return { seen, name, host: hostOf(seen).fieldsFor(seen) };
  });
}

async function tryAll(
  entries: readonly Entry[],
  hostOf: (seen: Seen) => Host,
  folder: string,
  pool: WorkerPool,
): Promise<Tried[]> {
  const [line, existed] = [new ProgressLine(), existsSync(folder)];
  const tryOut = new TryOut(folder, pool, (name) => line.draw(`Trying ${name}`));
  const left = new Set(entries.filter(({ seen }) => seen.candidates.length));
  const tried: Tried[] = [];
  pool.instruments = true;
  try {
    for (const belongs of GROUPS) {
      const group = [...left].filter(({ seen }) => belongs(seen));
      for (const entry of group) left.delete(entry);
      if (group.length) line.log(`Trying ${count(group.length, 'decoder')}`);
      for (const batch of groupBy(group, ({ seen, name }) => (hostOf(seen).together ? '' : name)).values())
        tried.push(...(await tryOut.all(batch)));
      if (tried.some(({ failure }) => !failure)) break;
    }
    return tried;
  } finally {
    line.clear();
    if (!existed && existsSync(folder)) rmdirSync(folder);
  }
}

function rowOf(tried: Tried, width: number): Remark {
  const { plan } = tried;
  const reach = reachOf(tried.reach ?? [], '');
  const notes = [
    count(plan.samples.length, 'sample'),
    reach?.total && `${reach.reached} of ${reach.total} branches`,
    plan.way.whole && 'whole messages',
    plan.needs && spelt(plan.needs),
    plan.needs?.output && `output: '${plan.needs.output}'`,
    plan.needs?.steadiness !== 1 && !plan.way.whole && 'cuts change its frames',
  ];
  return ['Decoder', `${plan.name.padEnd(width)}  ${notes.filter(Boolean).join(', ')}`];
}

function summaryOf(working: readonly Tried[]): Remark[] {
  const [shown, rest] = [working.slice(0, ROWS), working.slice(ROWS)];
  const width = Math.max(...shown.map(({ plan }) => plan.name.length));
  const samples = working.flatMap(({ plan }) => plan.samples);
  const remarks = shown.map((each) => rowOf(each, width));
  if (rest.length) remarks.push(['Decoder', `and ${rest.length} more`]);
  const { reached = 0, total = 0 } =
    reachOf(
      working.flatMap(({ reach }) => reach ?? []),
      '',
    ) ?? {};
  if (total) remarks.push(['Reach', `${Math.round((100 * reached) / total)}% of the branches, by the samples alone`]);
  const size = `${count(
    sum(samples, ({ length }) => length),
    'byte',
  )}; at most ${MOST_SAMPLES} a decoder, of ${MOST_BYTES / 1024} KiB each`;
  remarks.push([
    'Samples',
    `${samples.length} (${size}). They come from your tests, and will be committed: look for secrets.`,
  ]);
  return remarks;
}

function reasonOf({ seen, failure }: Tried): string {
  const missing = seen.unwritten ? `its test gives it ${seen.unwritten}, which could not be written down, and ` : '';
  return `${missing}${failure?.replace(/\s+/g, ' ').slice(0, 240).replace(/\.$/, '')}`;
}

export function starterFromTests(command: string, project: string, flags: InitFlags): Promise<Starter> {
  const other = (['samples', 'format', 'language'] as const).find((flag) => flags[flag] !== undefined);
  if (other) throw new Problem(`--${other} does not go with --tests, which learns that from the tests`);
  if (!command.trim()) throw new Problem('--tests: expected a command, such as "npm test"');
  if (!isFolder(project)) throw new Problem(`${nearPath(project)}: it is not a folder`);
  const limitMs =
    flags.timeLimit === undefined ? DEFAULT_LIMIT_MS : at('--time-limit', () => duration(flags.timeLimit));

  return withPool(async (pool) => {
    const { seen: all, failure, output } = await runTests(command, project, limitMs, pool);
    const wanted = flags.decoder?.replace(/.*[:.]/, '');
    const seen = all.filter(({ name }) => wanted === undefined || name.replace(/.*\./, '') === wanted);
    if (all.length && !seen.length)
      throw new Problem(
        `--decoder: ${
          unknown(
            'decoder',
            wanted,
            all.map(({ name }) => name.replace(/.*\./, '')),
          ).message
        }`,
      );

    const languages = [...groupBy(seen, ({ language }) => language).values()];
    const hosts = new Map(languages.map((some) => [some[0].language, HOSTS[some[0].language](project, some, command)]));
    const hostOf = ({ language }: Seen): Host => hosts.get(language) as Host;
    for (const { firstBuild } of hosts.values()) {
      if (!firstBuild) continue;
      console.error('Asking the build for the class path');
      await runBuild({ command: firstBuild, folder: project }, pool);
    }
    const folder = join(project, SUBJECTS);
    const tried = await tryAll(entriesOf(seen, hostOf), hostOf, folder, pool);
    const working = tried.filter((each) => !each.failure);
    const unfinished = tried.filter((each) => each.failure && (each.seen.named || wanted));
    const unheard = seen.filter(
      ({ named, likely, inner, candidates }) => named && likely && !inner && !candidates.length,
    );
    if (!working.length && !unfinished.length) {
      const what = unheard.length
        ? `gave bytes to ${unheard
            .slice(0, 3)
            .map(({ name }) => name)
            .join(', ')}, but no frames were seen to come out`
        : 'ran no decoder: no test gave bytes to a class or a function that the project exports';
      const message = `--tests: "${command}" ${what}. Nothing was written`;
      throw failure ? new BuildFailure(`${message}. The command ${failure}`, output) : new Problem(`${message}.`);
    }

    const remarks: Remark[] = failure ? [['Warning', `the tests ${failure}. What they showed is used.`]] : [];
    if (working.length) remarks.push(...summaryOf(working));
    const subjects: Record<string, string> = {};
    const drafts: Record<string, string> = {};
    for (const some of groupBy(working, ({ seen: each, plan }) => (hostOf(each).together ? '' : plan.name)).values()) {
      const plans = some.map(({ plan }) => plan);
      subjects[`${SUBJECTS}/${plans.length > 1 ? 'decoders' : plans[0].name}.ts`] = subjectFile(plans, folder);
    }
    for (const each of unfinished.slice(0, MOST_UNFINISHED)) {
      const path = `${SUBJECTS}/${each.plan.name}.ts.todo`;
      const advice = `// To finish: ${reasonOf(each)}.\n// Then drop ".todo" from this file's name, and add it to the config's "subjects".\n`;
      drafts[path] = advice + subjectFile([each.plan], folder, true);
      remarks.push(['Left', `${each.seen.name}: ${reasonOf(each)}. Finish ${nearPath(join(project, path))}`]);
    }
    const others = [...unfinished.slice(MOST_UNFINISHED).map((each) => each.seen), ...unheard];
    if (others.length)
      remarks.push([
        'Left',
        `${others
          .slice(0, ROWS)
          .map(({ name }) => name)
          .join(', ')}${others.length > ROWS ? ' and more' : ''}: no subject either. Choose one with --decoder.`,
      ]);

    const used = [...hosts.values()];
    const samples = working
      .flatMap(({ plan }) => sampleFiles(plan))
      .map(([path, text]) => [`${SUBJECTS}/${path}`, text]);
    return {
      subjects,
      remarks,
      samples: Object.fromEntries(samples),
      unfinished: drafts,
      files: Object.assign({}, ...used.map(({ files }) => files)),
      build: used.flatMap(({ build }) => build ?? []).join(' && ') || undefined,
      setUp: used.flatMap(({ setUp }) => setUp ?? []),
      install: used.find(({ install }) => install)?.install,
    };
  });
}
