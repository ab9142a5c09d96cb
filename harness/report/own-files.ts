// The output folder may be one in which the user keeps files too. Ours are told by how they begin.

import { closeSync, existsSync, openSync, readdirSync, readSync, rmSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isFolder, onDisk } from '../core/files.ts';
import { at, Problem } from '../core/problem.ts';
import type { ReporterName } from '../core/reporter-names.ts';
import { RESULT_FILE } from '../store/result-file.ts';

const REPORT_FILES: Partial<Record<ReporterName, string>> = {
  html: 'index.html',
  markdown: 'report.md',
  junit: 'junit.xml',
  compatibility: 'compatibility.html',
};
const MARKS: Readonly<Record<string, RegExp>> = {
  [RESULT_FILE]: /^(?=.*"schemaVersion"\s*:)(?=.*"verdict"\s*:)/s,
  'index.html': /<title>framecheck: (pass|fail|error|incomplete)<\/title>/,
  'report.md': /^# framecheck: (PASS|FAIL|ERROR|INCOMPLETE)\b/,
  'compatibility.html': /<title>Compatibility report, by framecheck<\/title>/,
  'compatibility.md': /^# Compatibility report, by framecheck/,
  'junit.xml': /<testsuites name="framecheck"/,
};
const BADGE_MARK = /role="img" aria-label="[^"]*">\s*<title>framecheck: /;

/** The beginning of a file, or nothing if there is no such file. */
function headOf(file: string): string | undefined {
  if (!existsSync(file) || !statSync(file).isFile()) return undefined;
  return at(file, () =>
    onDisk('read', () => {
      const head = Buffer.alloc(4096);
      const descriptor = openSync(file, 'r');
      try {
        return head.toString('utf8', 0, readSync(descriptor, head));
      } finally {
        closeSync(descriptor);
      }
    }),
  );
}

const markOf = (file: string): RegExp => MARKS[basename(file)] ?? BADGE_MARK;

export function refuseToOverwrite(file: string): void {
  const head = headOf(file);
  if (head && !markOf(file).test(head))
    throw new Problem(
      `${file}: framecheck did not write this file, and will not overwrite it. Move it, or name another folder with --out.`,
    );
}

/** Refuses an output folder in which the result or one of these reports would replace somebody else's file. */
export function claimFolder(out: string, reporters: readonly ReporterName[]): void {
  for (const name of [RESULT_FILE, ...reporters.flatMap((reporter) => REPORT_FILES[reporter] ?? [])])
    refuseToOverwrite(join(out, name));
}

/** Other tools write reports of coverage under the same names. Only ours come with `coverage.txt`. */
export function claimCoverageFolder(folder: string): void {
  const has = (name: string): boolean => existsSync(join(folder, name));
  if ((has('index.html') || has('lcov.info')) && !has('coverage.txt'))
    throw new Problem(
      `${folder}: it holds another tool's report, which framecheck will not overwrite. Move it, or name another folder with --out.`,
    );
}

/** Removes the reports of an earlier run, which would pass for this one's. */
export function removeReports(out: string): void {
  const folder = join(out, 'badges');
  const badges =
    existsSync(folder) && isFolder(folder) ? readdirSync(folder).filter((name) => name.endsWith('.svg')) : [];
  for (const name of [
    ...Object.keys(MARKS).filter((each) => each !== RESULT_FILE),
    ...badges.map((badge) => join('badges', badge)),
  ]) {
    const file = join(out, name);
    if (markOf(file).test(headOf(file) ?? '')) at(file, () => onDisk('written', () => rmSync(file)));
  }
}
