// Works out from a trace's branches which lines ran.
import { holdsCode } from '../../coverage/source-text.ts';
import type { CodeBranch, Coverage, Trace } from '../../coverage/trace.ts';

/** Another process tells only where a branch begins and ends. Each of its lines counts as one operation. */
function linesBetween({ file, line: first, endLine: last }: CodeBranch, coverage: Coverage): number[] {
  const inner = coverage
    .branchesIn(file)
    .filter(({ line, endLine }) => line >= first && endLine <= last && endLine - line < last - first);
  return Array.from({ length: last - first + 1 }, (_, index) => first + index).filter(
    (line) => holdsCode({ file, line }) && !inner.some((other) => other.line <= line && line <= other.endLine),
  );
}

/** The lines that ran when `branch` was taken, without those of the branches inside it, and the operations on each. */
export function linesRun(branch: CodeBranch, coverage: Coverage, { counts }: Trace): Map<number, number> {
  // A guard that was taken every time kept the rest from running.
  const guards = [...counts].filter(
    ([{ leaves }, times]) => leaves === branch.id && times >= (counts.get(branch) ?? 1),
  );
  const last = Math.min(...guards.map(([{ endLine }]) => endLine));
  const lines = new Map<number, number>();
  for (const line of branch.operations ?? linesBetween(branch, coverage))
    if (line <= last) lines.set(line, 1 + (lines.get(line) ?? 0));
  return lines;
}
