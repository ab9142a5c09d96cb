// Runs the program of each entry in a compatibility report, and holds what it prints to the finding.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { readBytes } from '../harness/core/bytes.ts';
import type { Finding, Result } from '../harness/core/result.ts';
import { releasesOf } from '../harness/report/compatibility/libraries.ts';
import { programFor } from '../harness/report/programs/program.ts';
import { classPathFor } from '../impls/netty/build.ts';
import { PYTHON } from '../impls/twisted/environment.ts';

const FOLDER = resolve('reports/latest/programs');
const ENDLESS_MS = 5000;
const EXHAUSTED = /out of memory|allocation failed|invalid (array|string) length|invalid size/i;

const COMMANDS: Record<string, (file: string, version: string) => string[]> = {
  '.mjs': (file) => [process.execPath, '--max-old-space-size=256', file],
  '.java': (file, version) => ['java', '-XX:+UseSerialGC', '-cp', classPathFor(version)[1], file],
  '.py': (file) => [PYTHON, file],
  '.go': (file) => ['go', 'run', file],
  '.rs': (file) => {
    const deps = 'impls/tokio/target/debug/deps';
    const crates = ['bytes', 'tokio_util'].flatMap((name) => ['--extern', name]);
    execFileSync('rustc', ['--edition', '2021', '-L', deps, ...crates, '-o', `${file}.out`, file]);
    return [`${file}.out`];
  },
};

/** Whether a derived program's output is the wrong behaviour that the finding records. */
function shows(finding: Finding, output: string, status: number | null): boolean {
  const { kind, actual, expected } = finding;
  const events = Array.from(output.matchAll(/^(frame|error) after chunk (\d+) ?(.*)/gm), ([, what, fed, text]) => ({
    what,
    after: Number(fed) - 1,
    text,
  }));
  if (kind === 'hang' || kind === 'memory') return status === null || EXHAUSTED.test(output);
  if (kind === 'superlinear') return Number(/takes ([\d.]+) times/.exec(output)?.[1]) > 7;
  if (kind === 'leak') return /unreleased bytes [1-9]/.test(output);
  // A program may die for a reason of its own, so the error must be the finding's.
  if (kind === 'crash') return output.includes(/: (.{1,30})/.exec(finding.summary)?.[1] ?? 'Maximum call stack');
  if (status !== 0) return false;
  // What follows an error is recorded only for a decoder that resumes.
  const errors = actual.filter((event) => 'error' in event).length;
  const upTo = events.flatMap(({ what }, index) => (what === 'error' ? [index + 1] : []))[errors - 1];
  const printed = 'error' in (actual.at(-1) ?? {}) ? events.slice(0, upTo) : events;
  const frames = printed.filter(({ what }) => what === 'frame');
  const partial = actual.some((event) => 'omitted' in event);
  if (!partial && printed.length - frames.length !== errors) return false;
  if (actual.some((event) => 'value' in event)) return partial || printed.length === actual.length;
  const hexOf = (some: Finding['actual']): string =>
    some.map((event) => ('frame' in event ? readBytes(event.frame).toString('hex') : '')).join('');
  const all = frames.map(({ text }) => text).join('');
  if (kind !== 'late-frame') return partial ? all.includes(hexOf(actual)) : all === hexOf(actual);
  return (
    all === hexOf(expected) &&
    actual.every((event, index) => partial || !('after' in event) || printed[index]?.after === event.after)
  );
}

/** The entries that have no program, or whose program does not show them. One written by hand exits with 0 if it does. */
export function unconfirmed(result: Result): string[] {
  mkdirSync(FOLDER, { recursive: true });
  const packages = join(FOLDER, 'node_modules');
  if (!existsSync(packages)) symlinkSync(resolve('impls/node_modules'), packages, 'junction');
  return releasesOf(result).flatMap(({ version = '', faults, slow, deviations }) =>
    [...faults, ...slow, ...deviations].flatMap(({ finding, subject, title }) => {
      const program = programFor(finding, subject);
      if (!program) return `${subject.name}: no program for: ${title}`;
      mkdirSync(join(FOLDER, finding.id), { recursive: true });
      const file = join(FOLDER, finding.id, program.name);
      writeFileSync(file, program.text);
      const [command, ...args] = COMMANDS[extname(file)](file, version);
      const timeout = ['hang', 'memory'].includes(finding.kind) ? ENDLESS_MS : 120_000;
      const { stdout, stderr, status } = spawnSync(command, args, {
        encoding: 'utf8',
        timeout,
        killSignal: 'SIGKILL',
        maxBuffer: 2 ** 27,
      });
      const shown = finding.assessment?.program
        ? status === 0
        : !/SyntaxError|Cannot find|compilation failed/.test(stderr) && shows(finding, stdout + stderr, status);
      return shown ? [] : `${subject.name}: ${file} does not show: ${title}\n${(stdout + stderr).slice(0, 400)}`;
    }),
  );
}
