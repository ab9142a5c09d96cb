import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { failureOf, jdk } from './tools.ts';

/** Compiles into `folder`. Returns the compiler's complaints, in English, if it fails. */
export function javac(
  folder: string,
  classPath: readonly string[],
  sources: readonly string[],
): Promise<string | undefined> {
  const settings = ['-proc:none', '-implicit:none', '-nowarn', '-g', '-encoding', 'UTF-8', '-sourcepath', folder];
  const words = [...settings, '-cp', classPath.join(delimiter), '-d', folder, ...sources];
  // A long class path would not fit on a command line.
  const file = join(folder, 'arguments');
  writeFileSync(file, words.map((word) => `"${word.replace(/["\\]/g, '\\$&')}"`).join('\n'));
  return failureOf(jdk().javac, [
    '-J-XX:TieredStopAtLevel=1',
    '-J-XX:+UseSerialGC',
    '-J-Duser.language=en',
    `@${file}`,
  ]);
}
