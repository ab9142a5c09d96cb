// `run --watch`: runs again when a file changes, and tells first what has become of the last findings.
import { statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { Problem } from '../core/problem.ts';
import { EXIT_CODES, type Finding, type Result } from '../core/result.ts';
import { filesUnder } from '../executors/jvm/sources.ts';
import { plain } from '../report/plain-text.ts';
import { colorsFor } from '../report/terminal.ts';
import { isCode } from '../run/against/source-files.ts';
import { Loader } from '../run/pool/loader.ts';
import { replay } from '../run/replay/replay.ts';
import { CONFIG_FILES, type Flags, type Settings } from '../run/settings/settings.ts';
import { deliver, runSupervised, type Setup, SIGNALS } from './supervised.ts';

const POLL_MS = 150;

const changedAt = (file: string): number => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** The files that the subjects load, and their samples. Where the project is built, its sources stand in for the former. */
async function filesOf({ subjects, settings, pool }: Setup): Promise<string[]> {
  const loader = new Loader(pool);
  const found = settings.build ? filesUnder(settings.build.folder, /./).filter(isCode) : [];
  for (const file of new Set(subjects.map((subject) => subject.file))) {
    for (const { inspection } of await loader.inspect(file)) {
      const { files = [], sampleFiles = [], classes } = inspection ?? {};
      found.push(
        ...files,
        ...sampleFiles,
        ...(classes?.path ?? []).flatMap((entry) => [entry, ...filesUnder(entry, /./)]),
      );
    }
  }
  loader.close();
  return found;
}

async function retry(findings: readonly Finding[], { subjects, settings, pool }: Setup): Promise<void> {
  const paint = colorsFor(process.stderr);
  for (const finding of findings) {
    const subject = subjects.find(({ name }) => name === finding.subject);
    // A comparison needs the base, and a cost is slow to measure. The run itself tells of those.
    if (!subject || finding.against || finding.kind === 'superlinear') continue;
    const again = await replay(finding.id, finding, subject, settings.limits, pool);
    const what = plain(`${finding.subject}  ${(again ?? finding).summary}`);
    console.error(again ? `${paint.red('still fails')}  ${what}` : `${paint.green('mended')}  ${what}`);
  }
}

/** Ends on a signal, with the exit code of the last run. */
export async function watch(
  files: readonly string[],
  flags: Flags,
  work: (setup: Setup) => Promise<Result>,
): Promise<void> {
  let stopped = false;
  for (const signal of SIGNALS)
    process.on(signal, () => {
      stopped = true;
    });
  // A file stays watched, since a run that cannot load a subject does not learn of its files.
  const watched = new Set([...files, ...(flags.config ? [flags.config] : CONFIG_FILES)]);
  let failing: Finding[] = [];
  while (!stopped) {
    const start = Date.now();
    const { result, settings } = await runSupervised(files, flags, async (setup) => {
      await retry(failing, setup);
      for (const file of await filesOf(setup)) watched.add(file);
      return work(setup);
    });
    if (stopped) break;
    const { sources = [], vectors = [], baseline, build }: Partial<Settings> = settings ?? {};
    for (const path of [sources, vectors, baseline ?? []].flat())
      for (const file of [path, ...filesUnder(path, /./)]) watched.add(file);
    // Until the subjects have loaded once, the mistake may be in any file.
    if (result.error !== undefined && !result.subjects.length)
      for (const file of filesUnder('.', /./).filter(isCode)) watched.add(file);
    try {
      deliver(result, settings, flags);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      console.error(`framecheck: ${plain(error.message)}`);
    }
    process.exitCode = EXIT_CODES[result.verdict];
    if (result.error === undefined) failing = result.findings.filter(({ known }) => known === undefined);
    const stamps = [...watched].map((file) => [file, changedAt(file)] as const);
    console.error('Watching for changes. Ctrl-C ends it.');
    // A build writes files during the run, so only without one does such a change count.
    if (!build && stamps.some(([, stamp]) => stamp > start && stamp <= Date.now())) continue;
    while (!stopped && stamps.every(([file, stamp]) => changedAt(file) === stamp)) await setTimeout(POLL_MS);
  }
}
