// The bytecode library that coverage needs. The package ships no jar, so it comes through the user's own Maven.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { Problem } from '../../core/problem.ts';
import { cachedFolder } from '../../core/user-cache.ts';
import { onPath } from '../command-files.ts';
import { failureOf } from './tools.ts';

const VERSION = '9.9';
const ARTIFACT = `org.ow2.asm:asm:${VERSION}`;
const JAR = `asm-${VERSION}.jar`;

/** The jar of a library that framecheck needs beside the project's. */
export async function fetched(project: string, artifact = ARTIFACT): Promise<string> {
  const [, name, version] = artifact.split(':');
  const jar = `${name}-${version}.jar`;
  const wrapper = join(project, process.platform === 'win32' ? 'mvnw.cmd' : 'mvnw');
  const folder = await cachedFolder(name, [artifact], async (draft) => {
    const maven = onPath('mvn') ?? (existsSync(wrapper) ? wrapper : undefined);
    if (!maven) throw new Problem('Maven is not installed');
    const args = ['-B', '-q', '-N', 'dependency:copy', `-Dartifact=${artifact}`, `-DoutputDirectory=${draft}`];
    const failure = await failureOf(maven, args, maven === wrapper ? project : draft);
    if (failure !== undefined || !existsSync(join(draft, jar)))
      throw new Problem(
        `Maven failed: ${(/\[ERROR\] (.*)/.exec(failure ?? '')?.[1] ?? failure ?? 'no jar').slice(0, 200)}`,
      );
  });
  return join(folder, jar);
}

/** ASM's jar, or a note on why there is none. Of the workers of a run, only the first tries Maven. */
export async function asmFor(project: string): Promise<{ jar?: string; note?: string }> {
  const { FRAMECHECK_ASM: given, FRAMECHECK_SCRATCH: scratch } = process.env;
  if (given && !existsSync(given)) throw new Problem(`FRAMECHECK_ASM: there is no file ${given}`);
  const jar = given || join(homedir(), '.m2/repository/org/ow2/asm/asm', VERSION, JAR);
  if (existsSync(jar)) return { jar };
  const tried = scratch && join(scratch, 'asm-absent');
  if (tried && existsSync(tried)) return { note: readFileSync(tried, 'utf8') };
  try {
    return { jar: await fetched(project) };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const note = `Its branches cannot be seen, so the search is not guided and there is no reach. That needs ${ARTIFACT}, and ${error.message}. FRAMECHECK_ASM may name the jar.`;
    if (tried) writeFileSync(tried, note);
    return { note };
  }
}
