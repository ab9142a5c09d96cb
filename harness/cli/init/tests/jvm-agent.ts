// Compiles the JVM's tap into an agent, once.

import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { PACKAGE_ROOT } from '../../../core/package.ts';
import { Problem } from '../../../core/problem.ts';
import { cachedFolder } from '../../../core/user-cache.ts';
import { asmFor } from '../../../executors/jvm/asm.ts';
import { javac } from '../../../executors/jvm/javac.ts';
import { filesUnder } from '../../../executors/jvm/sources.ts';
import { failureOf, jdk } from '../../../executors/jvm/tools.ts';

/** What follows `-javaagent:`. Only the tap's hooks are in the jar, so that ASM cannot clash with the project's own. */
export async function jvmAgent(project: string): Promise<string> {
  const { jar: asm } = await asmFor(project);
  if (!asm)
    throw new Problem('--tests: watching a JVM needs the jar of ASM 9.9. Install Maven, or name it in FRAMECHECK_ASM.');
  const sources = ['tap', 'tapping'].flatMap((part) =>
    filesUnder(join(PACKAGE_ROOT, 'adapters/jvm/framecheck', part), /\.java$/),
  );
  const folder = await cachedFolder(
    'tap',
    sources.map((file) => readFileSync(file, 'utf8')),
    async (draft) => {
      writeFileSync(join(draft, 'manifest'), 'Premain-Class: framecheck.tap.Agent\nBoot-Class-Path: tap.jar\n');
      const failure =
        (await javac(draft, [asm], sources, ['-source', '11', '-target', '11'])) ??
        (await failureOf(join(dirname(jdk().javac), 'jar'), ['cfm', 'tap.jar', 'manifest', 'framecheck/tap'], draft));
      if (failure) throw new Problem(`--tests: the agent for the JVM could not be built: ${failure.slice(0, 600)}`);
    },
  );
  return `${join(folder, 'tap.jar')}=${[folder, asm].join(delimiter)}`;
}
