import { count } from '../../core/difference.ts';
import type { Finding, Result } from '../../core/result.ts';
import { type Content, lines, type Markup, markup } from '../markup.ts';
import { asHex, asText, chunksIn, showChunks } from '../show-bytes.ts';
import {
  conditionsOf,
  placesOf,
  rowsOf,
  showOptions,
  sidesOf,
  validityInWords,
  wholeInWords,
} from '../terminal-finding.ts';
import { isNew, titleOf } from '../wording.ts';
import { bytePicture } from './byte-picture.ts';
import { type Section, statusMark } from './parts.ts';

/** The page opens with this many, and shows as many more at a time. */
const PAGE = 200;

export function anchorOf({ id }: Pick<Finding, 'id'>): string {
  return `finding-${id}`;
}

function sideBySide(finding: Finding, chunks: number): Markup | false {
  const rows = rowsOf(finding, chunks).map(
    ({ expected, actual, agree }) =>
      markup`<tr class="${agree ? 'agree' : 'differ'}"><td>${expected}</td><td>${agree ? '=' : '≠'}</td><td>${actual}</td></tr>`,
  );
  return (
    rows.length > 0 &&
    markup`<table class="sides"><thead><tr><th scope="col">${sidesOf(finding)[0]}</th><td></td><th scope="col">${sidesOf(finding)[1]}</th></tr></thead><tbody>${rows}</tbody></table>`
  );
}

export function textBlock(texts: readonly string[] | undefined): Markup | undefined {
  return texts?.length ? markup`<pre>${lines(texts)}</pre>` : undefined;
}

export function mono(text: string): Markup | undefined {
  return text ? markup`<code>${text}</code>` : undefined;
}

export function factList(facts: readonly [string, Content][]): Markup {
  return markup`<dl>${facts.map(([name, value]) => (value ? markup`<dt>${name}</dt><dd>${value}</dd>` : undefined))}</dl>`;
}

const isStreamed = ({ code, kind }: Finding): boolean => !code && kind !== 'over-budget';

/** The picture of its bytes and what came of them, or its script. */
export function caseShown(finding: Finding): Content {
  return isStreamed(finding)
    ? [bytePicture(finding), sideBySide(finding, chunksIn(finding).length)]
    : textBlock(finding.code);
}

function body(finding: Finding): Markup {
  const chunks = chunksIn(finding);
  const { stacks, replay } = finding;
  const streamed = isStreamed(finding);
  const facts: [string, Content][] = [
    ['seen', !isNew(finding) && finding.summary],
    ['check', finding.check],
    ['options', mono(showOptions(finding.options))],
    ['in hex', streamed && mono(showChunks(chunks, asHex))],
    ['as text', streamed && mono(showChunks(chunks, asText))],
    ['when', conditionsOf(finding).join('; ')],
    ['whole', wholeInWords(finding, chunks.length)],
    ['input', validityInWords(finding)],
    ...placesOf(finding).map(({ place, source }, index): [string, Content] => [
      index ? 'or at' : 'at',
      [mono(place), textBlock(source)],
    ]),
    ['allocated', textBlock(stacks?.allocated)],
    ['last use', textBlock(stacks?.lastAccess)],
    ['misused', textBlock(stacks?.misused)],
    ['vector', finding.vector],
    ['hint', finding.hint],
    ['replay', replay && markup`<code class="command">${replay}</code>`],
    ['link', markup`<a href="#${anchorOf(finding)}">#${anchorOf(finding)}</a>`],
  ];
  return markup`<div class="body">${caseShown(finding)}${factList(facts)}</div>`;
}

export function findingSection({ findings, subjects }: Result): Section {
  const titles = new Map(subjects.map((subject) => [subject.name, titleOf(subject)]));
  const ordered = [...findings.filter(isNew), ...findings.filter((finding) => !isNew(finding))];
  // With scripts on, a browser reads <noscript> as mere text. The script builds a body from it when it is opened.
  const items = ordered.map((finding, index) => {
    const status = isNew(finding) ? 'failed' : 'known';
    return markup`<details class="finding${index >= PAGE && ' later'}" id="${anchorOf(finding)}" data-subject="${finding.subject}" data-kind="${finding.kind}" data-status="${status}">
      <summary>${statusMark(status, finding.kind)} <b>${titles.get(finding.subject)}</b> <span>${finding.known ?? finding.summary}</span></summary>
      <noscript>${body(finding)}</noscript>
    </details>`;
  });
  return {
    id: 'findings',
    title: 'Findings',
    lead: `${count(findings.length, 'shrunk case')} on which a subject is wrong, one for each cause as far as causes can be told apart.`,
    blocks: items.length
      ? [
          markup`<div data-group>${lines(items)}</div><button id="more" type="button" data-page="${PAGE}" hidden></button>`,
        ]
      : [],
  };
}
