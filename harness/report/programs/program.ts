// A program that shows a finding with the library alone, for a bug report.

import type { Finding, SubjectResult } from '../../core/result.ts';
import { plain } from '../plain-text.ts';
import { chunksIn } from '../show-bytes.ts';
import { rowsOf } from '../terminal-finding.ts';
import type { Program } from './input.ts';
import { javaProgram } from './java.ts';
import { javaScriptProgram } from './javascript.ts';

/** Comments that say what is wrong. A backslash is doubled, as Java reads `\u` in a comment too. */
function heading(finding: Finding): string[] {
  const rows = rowsOf(finding, chunksIn(finding).length);
  const side = (label: 'expected' | 'actual'): string[] =>
    rows.length
      ? [
          `${label}: ${rows
            .map((row) => row[label])
            .filter(Boolean)
            .join(', ')}`,
        ]
      : [];
  return [`${finding.subject}: ${finding.known ?? finding.summary}`, ...side('expected'), ...side('actual')].map(
    (line) => `// ${plain(line).replaceAll('\\u', '\\\\u')}`,
  );
}

/** Nothing where the fault needs more than chunks to show, or the subject cannot be written out. */
export function programFor(finding: Finding, subject: SubjectResult): Program | undefined {
  if (finding.assessment?.program) return finding.assessment.program;
  const { role, twin, repeat, messages, audit = 'end' } = finding;
  if (
    role === 'buffer' ||
    twin ||
    (finding.earlier ?? finding.consumer ?? finding.again ?? finding.weigh) !== undefined ||
    finding.reencoded ||
    repeat ||
    !['end', 'abort', 'growth'].includes(audit) ||
    (messages && role === 'encode')
  )
    return undefined;
  const program = subject.jvm ? javaProgram(finding, subject.jvm) : javaScriptProgram(finding, subject);
  return program && { ...program, text: `${heading(finding).join('\n')}\n${program.text}` };
}
