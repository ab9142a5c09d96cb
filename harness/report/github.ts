import { count } from '../core/difference.ts';
import type { Result } from '../core/result.ts';
import { plain } from './plain-text.ts';
import { findingAsText } from './terminal-finding.ts';
import { driftInWords, isNew, mishapOf } from './wording.ts';

/** GitHub shows no more than this for a job. */
const MOST = 50;

function encode(text: string, special: RegExp): string {
  return text.replace(special, (char) => encodeURIComponent(char));
}

function annotation(properties: Record<string, string | undefined>, message: readonly string[]): string {
  const named = Object.entries(properties).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}=${encode(plain(value), /[%:,]/g)}`],
  );
  return `::error ${named.join(',')}::${encode(message.map(plain).join('\n'), /[%\n]/g)}\n`;
}

/** Workflow commands that put each new finding on its subject's file. */
export function annotationsOf(result: Result): string {
  const files = new Map(result.subjects.map(({ name, file }) => [name, file]));
  const runError = mishapOf(result);
  const fresh = result.findings.filter(isNew);
  return [
    ...(runError ? [annotation({ title: 'framecheck' }, [runError])] : []),
    ...result.drift
      .slice(0, MOST)
      .map((drift) =>
        annotation({ file: files.get(drift.subject), title: 'framecheck: baseline' }, [driftInWords(drift)]),
      ),
    ...fresh
      .slice(0, MOST)
      .map((finding) =>
        annotation(
          { file: files.get(finding.subject), title: `${finding.subject}: ${finding.kind}` },
          findingAsText(finding).split('\n'),
        ),
      ),
    ...(fresh.length > MOST
      ? [annotation({ title: 'framecheck' }, [`${count(fresh.length - MOST, 'more finding')} in result.json`])]
      : []),
  ].join('');
}
