// Runs the JDK's programs and Maven.

import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Problem } from '../../core/problem.ts';
import { describeExit, runTool } from '../child.ts';
import { onPath } from '../command-files.ts';

const LONGEST_MS = 180_000;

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

/** The collector that starts soonest, unless `args` or the environment choose one: a JVM refuses to have two. */
export function collectorFlags(args: readonly string[] = []): string[] {
  const { JAVA_TOOL_OPTIONS, JDK_JAVA_OPTIONS, _JAVA_OPTIONS } = process.env;
  const given = [JAVA_TOOL_OPTIONS, JDK_JAVA_OPTIONS, _JAVA_OPTIONS, ...args].join(' ');
  return /-XX:\+Use\w+GC\b/.test(given) ? [] : ['-XX:+UseSerialGC'];
}
