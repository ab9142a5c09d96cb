// Works out from a trace's branches which lines ran.
import type { SourceLine } from '../../core/explanation.ts';
import { textAt } from '../../coverage/source-text.ts';
import type { CodeBranch, Coverage, Trace } from '../../coverage/trace.ts';

/** A line that opens a branch runs too if it holds the branch's condition. */
const DECIDES = /\b(if|for|while|switch)\b|\?|&&|\|\||=>/;
const LEAVES = /\b(return|throw|break|continue)\b/;

/** The lines that run when `branch` is taken, without those of the branches inside it. */
export function linesRun(branch: CodeBranch, coverage: Coverage, { counts }: Trace): SourceLine[] {
  const { file } = branch;
  const inner = coverage
    .branchesIn(file)
    .filter(({ line, endLine }) => line >= branch.line && endLine <= branch.endLine)
    .filter(({ line, endLine }) => line > branch.line || endLine < branch.endLine);
  const lines: SourceLine[] = [];
  let skipTo = 0;
  let last = branch.endLine;
  for (let line = branch.line; line <= last; line++) {
    const opened = inner.filter((other) => other.line === line);
    const text = textAt({ file, line });
    if (line > skipTo && (!opened.length || DECIDES.test(text))) lines.push({ file, line });
    for (const other of line > skipTo ? opened : []) {
      // A guard that was taken every time keeps the rest from running.
      const guard = /^if\b/.test(text) && LEAVES.test(textAt({ file, line: Math.max(line, other.endLine - 1) }));
      const always = (each: CodeBranch): boolean => (counts.get(each) ?? 0) >= (counts.get(branch) ?? 1);
      if (guard && always(other) && other === opened.at(-2)) last = other.endLine;
    }
    skipTo = Math.max(skipTo, ...opened.map(({ endLine }) => endLine));
  }
  return lines;
}
