import { isAbsolute, relative, resolve, sep } from 'node:path';
import { count } from '../core/difference.ts';
import type { Finding, Result } from '../core/result.ts';
import { disagreementAsText } from './disagreements/terminal.ts';
import { plain } from './plain-text.ts';
import { findingAsText } from './terminal-finding.ts';
import { driftInWords, isNew, mishapOf } from './wording.ts';

/** GitHub shows no more than this of one level for a step. */
const MOST = 10;

type Properties = Record<string, string | undefined>;

function encode(text: string, special: RegExp): string {
  return text.replace(special, (char) => encodeURIComponent(char));
}

function annotation(properties: Properties, message: readonly string[]): string {
  const named = Object.entries(properties).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}=${encode(plain(value), /[%:,]/g)}`],
  );
  return `::error ${named.join(',')}::${encode(message.map(plain).join('\n'), /[%\n]/g)}\n`;
}

/** GitHub finds a file by its path from the root of the checkout. One outside it, or in a package, is not there. */
function inWorkspace(file: string | undefined, workspace: string): string | undefined {
  if (file === undefined) return undefined;
  const parts = relative(workspace, resolve(file)).split(sep);
  return parts[0] === '..' || isAbsolute(parts.join(sep)) || parts.includes('node_modules')
    ? undefined
    : parts.join('/');
}

/** Workflow commands that put each new finding on its likeliest line, or else on its subject's file. */
export function annotationsOf(result: Result, workspace: string = process.env.GITHUB_WORKSPACE || '.'): string {
  const files = new Map(result.subjects.map(({ name, file }) => [name, inWorkspace(file, workspace)]));
  const runError = mishapOf(result);
  const onLine = ({ at = [], subject }: Finding): Properties => {
    const place = at.find(({ file }) => inWorkspace(file, workspace));
    return place
      ? { file: inWorkspace(place.file, workspace), line: String(place.line) }
      : { file: files.get(subject) };
  };
  const all: [Properties, string[]][] = [
    ...(runError ? [[{ title: 'framecheck' }, [runError]] as [Properties, string[]]] : []),
    ...result.findings
      .filter(isNew)
      .map((finding): [Properties, string[]] => [
        { ...onLine(finding), title: `${finding.subject}: ${finding.kind}` },
        findingAsText(finding).split('\n'),
      ]),
    ...(result.disagreements ?? [])
      .filter(isNew)
      .map((each): [Properties, string[]] => [
        { title: 'framecheck: disagreement' },
        disagreementAsText(each).split('\n'),
      ]),
    ...result.drift.map((drift): [Properties, string[]] => [
      { file: files.get(drift.subject), title: 'framecheck: baseline' },
      [driftInWords(drift)],
    ]),
  ];
  const shown = all.length > MOST ? all.slice(0, MOST - 1) : all;
  if (shown !== all)
    shown.push([{ title: 'framecheck' }, [`${count(all.length - shown.length, 'more failure')} in result.json`]]);
  return shown.map(([properties, message]) => annotation(properties, message)).join('');
}
