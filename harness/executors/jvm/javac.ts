import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { collectorFlags, failureOf, jdk } from './tools.ts';

/** The flags that these classes seem to have been compiled with. With them, the same source gives the same bytes. */
export function flagsLike(classes: readonly Buffer[]): string[] {
  const has = (attribute: string): boolean => classes.some((bytes) => bytes.includes(attribute));
  const release = classes.reduce((most, bytes) => Math.max(most, bytes.length > 8 ? bytes[7] - 44 : 0), 0);
  return [
    ...(has('LocalVariableTable') ? ['-g'] : []),
    ...(has('MethodParameters') ? ['-parameters'] : []),
    ...(release >= 8 ? ['-source', String(release), '-target', String(release)] : []),
  ];
}

/** Compiles into `folder`. Returns the compiler's complaints, in English, if it fails. */
export function javac(
  folder: string,
  classPath: readonly string[],
  sources: readonly string[],
  flags: readonly string[] = ['-g'],
): Promise<string | undefined> {
  const settings = ['-proc:none', '-implicit:none', '-nowarn', ...flags, '-encoding', 'UTF-8', '-sourcepath', folder];
  const words = [...settings, '-cp', classPath.join(delimiter), '-d', folder, ...sources];
  // A long class path would not fit on a command line.
  const file = join(folder, 'arguments');
  writeFileSync(file, words.map((word) => `"${word.replace(/["\\]/g, '\\$&')}"`).join('\n'));
  return failureOf(jdk().javac, [
    '-J-XX:TieredStopAtLevel=1',
    ...collectorFlags().map((flag) => `-J${flag}`),
    '-J-Duser.language=en',
    `@${file}`,
  ]);
}
