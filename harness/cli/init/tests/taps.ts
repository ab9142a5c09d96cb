// Puts a tap into each language that a test command may start. Nothing in the project is changed for that.

import { existsSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { shellWord } from '../../../core/files.ts';
import { PACKAGE_ROOT } from '../../../core/package.ts';
import { onPath } from '../../../executors/command-files.ts';
import { java } from '../languages/java.ts';
import { jvmAgent } from './jvm-agent.ts';

export interface Tapped {
  command: string;
  env: Record<string, string>;
}

export const forShell = (text: string): string => (process.platform === 'win32' ? `"${text}"` : shellWord(text));
const before = (ours: string, name: string, between: string): string =>
  [ours, process.env[name]].filter(Boolean).join(between);

function tapNode({ command, env }: Tapped, scratch: string): Tapped {
  const tap = fileURLToPath(new URL('./node/tap.js', import.meta.url));
  const preload = join(scratch, 'tap.cjs');
  // The thread that runs the hooks of `import` has no parent port, and needs no tap.
  const isTapped =
    "const { isMainThread, parentPort } = require('node:worker_threads');\nif (isMainThread || parentPort)";
  writeFileSync(preload, `${isTapped} require(${JSON.stringify(tap)});\n`);
  const option = `--require ${JSON.stringify(preload)}`;
  const tapped = { ...env, NODE_OPTIONS: before(option, 'NODE_OPTIONS', ' ') };
  const node = onPath('node');
  if (!node || process.platform === 'win32') return { command, env: tapped };
  // A script that sets NODE_OPTIONS drops ours, so the `node` that it finds puts it back.
  const folder = join(scratch, 'bin');
  mkdirSync(folder);
  const restore = `case "$NODE_OPTIONS" in *tap.cjs*) ;; *) export NODE_OPTIONS=${forShell(option)}" $NODE_OPTIONS" ;; esac`;
  writeFileSync(join(folder, 'node'), `#!/bin/sh\n${restore}\nexec ${forShell(node)} "$@"\n`, { mode: 0o755 });
  return { command, env: { ...tapped, PATH: before(folder, 'PATH', delimiter) } };
}

function tapPython({ command, env }: Tapped): Tapped {
  const folder = join(PACKAGE_ROOT, 'adapters/python/tap');
  return {
    command: command.replace(/(?<=^|[\s;&(])PYTHONPATH=/g, (start) => start + forShell(folder + delimiter)),
    env: { ...env, PYTHONPATH: before(folder, 'PYTHONPATH', delimiter), PYTHONDONTWRITEBYTECODE: '1' },
  };
}

async function tapJvm({ command, env }: Tapped, project: string): Promise<Tapped> {
  const script = join(PACKAGE_ROOT, 'adapters/jvm/run-all-tests.gradle');
  return {
    command: command.replace(
      /(?<=^|[\s;&(/\\])gradlew?(\.bat)?(?=\s)/g,
      (gradle) => `${gradle} -I ${forShell(script)}`,
    ),
    env: {
      ...env,
      JAVA_TOOL_OPTIONS: before(`"-javaagent:${await jvmAgent(project)}"`, 'JAVA_TOOL_OPTIONS', ' '),
      // A daemon would keep the agent for the user's later builds.
      GRADLE_OPTS: `${process.env.GRADLE_OPTS ?? ''} -Dorg.gradle.daemon=false`,
    },
  };
}

/** The taps write their sightings into `scratch`. */
export async function tapped(command: string, project: string, scratch: string): Promise<Tapped> {
  // With CI set, a runner does not wait for files to change.
  const env = { CI: process.env.CI || '1', FRAMECHECK_TAP_OUT: scratch, FRAMECHECK_TAP_PROJECT: realpathSync(project) };
  const scripts = tapPython(tapNode({ command, env }, scratch));
  return java.markers.some((name) => existsSync(join(project, name))) ? tapJvm(scripts, project) : scripts;
}
