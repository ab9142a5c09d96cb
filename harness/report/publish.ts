import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { onDisk } from '../core/files.ts';
import { at } from '../core/problem.ts';
import type { ReporterName } from '../core/reporter-names.ts';
import type { Result } from '../core/result.ts';
import { saveDisagreement } from '../store/disagreement-file.ts';
import { saveFinding } from '../store/finding-file.ts';
import { formatJson, writeAtomically, writeJson } from '../store/json-file.ts';
import { RESULT_FILE } from '../store/result-file.ts';
import { badgesOf } from './badge.ts';
import { compatibilityMarkdown } from './compatibility/markdown.ts';
import { compatibilityPage } from './compatibility/page.ts';
import { fitted, widthOf } from './fit.ts';
import { annotationsOf } from './github.ts';
import { htmlReport } from './html/page.ts';
import { junitReport } from './junit.ts';
import { markdownReport } from './markdown.ts';
import { refuseToOverwrite, removeReports } from './own-files.ts';
import { plain } from './plain-text.ts';
import { colorsFor, terminalReport } from './terminal.ts';
import { benchReport } from './terminal-bench.ts';

/** How to start the command again, for one that npm started from a project's own packages. */
export const LAUNCHER: string = process.env.npm_command ? 'npx ' : '';

/** The reporters that write files: each gives their paths in the output folder, and their text. */
const FILES: Partial<Record<ReporterName, (result: Result) => Record<string, string>>> = {
  html: (result) => ({ 'index.html': htmlReport(result) }),
  markdown: (result) => ({ 'report.md': markdownReport(result) }),
  compatibility: (result) => ({
    'compatibility.html': compatibilityPage(result),
    'compatibility.md': compatibilityMarkdown(result),
  }),
  junit: (result) => ({ 'junit.xml': junitReport(result) }),
  badge: badgesOf,
};

function print(result: Result, reporters: readonly ReporterName[]): void {
  const paint = colorsFor(process.stdout);
  const width = widthOf(process.stdout);
  const json = reporters.includes('json');
  if (json) process.stdout.write(`${formatJson(result)}\n`);
  else if (result.checks.includes('bench') && result.bench)
    process.stdout.write(fitted(benchReport(result, paint), width));
  else if (
    result.error === undefined
      ? result.subjects.length || result.shard
      : result.findings.length || (result.complete && result.subjects.length > 1)
  )
    process.stdout.write(terminalReport(result, paint, LAUNCHER, { width, dialects: reporters.includes('dialects') }));
  if (reporters.includes('github')) (json ? process.stderr : process.stdout).write(annotationsOf(result));
}

/** Gives a result to the reporters. */
export function draw(result: Result, out: string, reporters: readonly ReporterName[]): void {
  print(result, reporters);
  for (const reporter of reporters) {
    const files = Object.entries(FILES[reporter]?.(result) ?? {});
    for (const [name] of files) refuseToOverwrite(join(out, name));
    for (const [name, text] of files) writeAtomically(join(out, name), text);
    if (files.length) console.error(`Wrote ${plain(join(out, files[0][0].split('/')[0]))}`);
  }
  const summary = process.env.GITHUB_STEP_SUMMARY;
  if (summary && reporters.includes('github'))
    at(summary, () => onDisk('written', () => appendFileSync(summary, `${markdownReport(result)}\n`)));
}

/** Saves the findings and the result in `out`, and gives the result to the reporters. */
export function publish(result: Result, out: string, reporters: readonly ReporterName[]): void {
  let saved = result;
  try {
    refuseToOverwrite(join(out, RESULT_FILE));
    // The breach of a budget has no case that `replay` could run, so it gets no file of its own.
    const findings = result.findings.map((finding) =>
      finding.kind === 'over-budget' ? finding : saveFinding(join(out, 'findings'), finding, result),
    );
    const disagreements = result.disagreements?.map((each) =>
      saveDisagreement(join(out, 'disagreements'), each, result),
    );
    saved = { ...result, findings, disagreements };
    writeJson(join(out, RESULT_FILE), saved);
    removeReports(out);
  } catch (error) {
    // Even if the disk fails, the user sees what was found.
    print(saved, reporters);
    throw error;
  }
  draw(saved, out, reporters);
}
