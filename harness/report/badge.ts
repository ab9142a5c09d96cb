import { count } from '../core/difference.ts';
import { groupBy } from '../core/group.ts';
import type { Finding, Result, Status, SubjectResult } from '../core/result.ts';
import { uniqueSlugOf } from '../store/slug.ts';
import { markup } from './markup.ts';
import { visible } from './plain-text.ts';
import { isNew, STATUS_SIGNS } from './wording.ts';

const COLORS: Readonly<Record<Status, string>> = {
  passed: '#1a7f37',
  failed: '#cf222e',
  known: '#9a6700',
  unsupported: '#6e7781',
  'not-run': '#6e7781',
};
const LONGEST_LABEL = 48;
const PADDING = 7;

function wordsFor(status: Status, findings: readonly Finding[]): string {
  const fresh = findings.filter(isNew).length;
  if (status === 'failed') return fresh ? count(fresh, 'finding') : 'failing';
  if (status === 'known') return count(findings.length, 'known fault');
  return { passed: 'passing', unsupported: 'unsupported', 'not-run': 'not run' }[status];
}

function badge({ name, status, score }: SubjectResult, findings: readonly Finding[]): string {
  const letters = [...visible(name)];
  const label = letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join('')}…` : letters.join('');
  const words = `${wordsFor(status, findings)}${score ? `, ${score.passed}/${score.applicable} vectors` : ''}`;
  const message = `${STATUS_SIGNS[status]} ${words}`;
  // An image cannot measure its font, so the text is fitted to a width that follows from its length.
  const [left, right] = [label, message].map((text) => Math.round(6.6 * [...text].length) + 2 * PADDING);
  return `${
    markup`<svg xmlns="http://www.w3.org/2000/svg" width="${left + right}" height="20" role="img" aria-label="${name}: ${words}">
      <title>framecheck: ${name}: ${words}</title>
      <rect width="${left + right}" height="20" rx="3" fill="${COLORS[status]}"/>
      <path d="M3 0H${left}V20H3a3 3 0 0 1-3-3V3a3 3 0 0 1 3-3" fill="#424a53"/>
      <g fill="#fff" font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="11">
        <text x="${PADDING}" y="14" textLength="${left - 2 * PADDING}">${label}</text>
        <text x="${left + PADDING}" y="14" textLength="${right - 2 * PADDING}">${message}</text>
      </g>
    </svg>`.source
  }\n`;
}

/** An image for each subject, by its path in the output folder. */
export function badgesOf({ subjects, findings }: Result): Record<string, string> {
  const bySubject = groupBy(findings, ({ subject }) => subject);
  return Object.fromEntries(
    subjects.map((subject) => [
      `badges/${uniqueSlugOf(subject.name)}.svg`,
      badge(subject, bySubject.get(subject.name) ?? []),
    ]),
  );
}
