// Runs the JDK's programs and Maven, and keeps what they make.

import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
} from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { Problem } from '../../core/problem.ts';
import { digestOf } from '../../core/run-cache.ts';
import { describeExit, runTool } from '../child.ts';

const LONGEST_MS = 180_000;
const UNUSED_MS = 14 * 24 * 3600_000;

export function onPath(program: string): string | undefined {
  const names = process.platform === 'win32' ? [`${program}.exe`, `${program}.cmd`] : [program];
  return (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find((file) => existsSync(file));
}

/** `JAVA_HOME` comes first, as for Maven. Both programs are from one JDK, so that the one runs what the other compiles. */
export function jdk(): { java: string; javac: string } {
  const ending = process.platform === 'win32' ? '.exe' : '';
  const { JAVA_HOME: home } = process.env;
  const javac = [home && join(home, 'bin', `javac${ending}`), onPath('javac')].find((file) => file && existsSync(file));
  if (!javac)
    throw new Problem(
      `it needs a JDK of version 11 or later, and there is ${onPath('java') ? 'only a Java runtime, without javac' : 'none'}. Install one, or set JAVA_HOME.`,
    );
  const real = realpathSync(javac);
  return { java: join(dirname(real), `java${ending}`), javac: real };
}

/** What a program printed if it failed, and otherwise nothing. */
export async function failureOf(program: string, args: readonly string[], cwd?: string): Promise<string | undefined> {
  // Windows runs a batch file only through its shell.
  const shell = program.endsWith('.cmd');
  const command = [program, ...args].map((word) => (shell ? `"${word}"` : word));
  const ran = await runTool({ command, cwd }, LONGEST_MS, { shell });
  return ran.code === 0 ? undefined : ran.output || `it ${describeExit(ran)}`;
}

function cacheFolder(): string {
  const {
    FRAMECHECK_CACHE: chosen,
    XDG_CACHE_HOME: caches = join(homedir(), '.cache'),
    FRAMECHECK_SCRATCH: scratch,
  } = process.env;
  const folder = join(chosen || join(caches, 'framecheck'), 'jvm');
  try {
    mkdirSync(folder, { recursive: true });
    return folder;
  } catch {
    // Without a home that can be written to, it is built again for each run.
    return scratch ?? mkdtempSync(join(tmpdir(), 'framecheck-'));
  }
}

/** The folder for `key`, which `fill` makes if it is not there. Other processes see all of it or none of it. */
export async function cachedFolder(
  name: string,
  key: readonly string[],
  fill: (folder: string) => Promise<void>,
): Promise<string> {
  const cache = cacheFolder();
  const folder = join(cache, `${name}-${digestOf(...key).slice(0, 20)}`);
  if (existsSync(folder)) {
    utimesSync(folder, new Date(), new Date());
    return folder;
  }
  for (const old of readdirSync(cache).filter((each) => each.startsWith(`${name}-`)))
    if ((statSync(join(cache, old), { throwIfNoEntry: false })?.mtimeMs ?? 0) < Date.now() - UNUSED_MS)
      rmSync(join(cache, old), { recursive: true, force: true });
  const draft = mkdtempSync(`${folder}.`);
  try {
    await fill(draft);
    renameSync(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}
