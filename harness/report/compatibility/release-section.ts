import { count } from '../../core/difference.ts';
import { groupBy } from '../../core/group.ts';
import { caseShown, factList, mono, textBlock } from '../html/findings.ts';
import { type Content, lines, type Markup, markup } from '../markup.ts';
import { programFor } from '../programs/program.ts';
import { chunksIn } from '../show-bytes.ts';
import { conditionsOf, placesOf, showOptions, wholeInWords } from '../terminal-finding.ts';
import { notesOf } from '../wording.ts';
import { type Entry, HARMS, type Release } from './libraries.ts';
import { vectorsInWords } from './rankings.ts';

function entrySection({ anchor, finding, subject, title, clause, subjects, affected, spared }: Entry): Markup {
  const program = programFor(finding, subject);
  const [place] = placesOf(finding);
  const facts: [string, Content][] = [
    ['seen', title !== finding.summary && finding.summary],
    ['in', subjects.join(', ')],
    ['options', mono(showOptions(finding.options))],
    ['when', conditionsOf(finding).join('; ')],
    ['whole', wholeInWords(finding, chunksIn(finding).length)],
    ['clause', clause ?? `the definition of ${subject.format === 'none' ? 'its protocol' : subject.format}`],
    [
      'versions',
      affected.length > 0 && `${affected.join(', ')}${spared.length ? `; not seen in ${spared.join(', ')}` : ''}`,
    ],
    ['likely at', place && [mono(place.place), textBlock(place.source)]],
  ];
  return markup`<article class="entry" id="${anchor}"><h5><a href="#${anchor}" aria-label="Link to this entry">#</a> ${title}</h5>
    ${caseShown(finding)}${factList(facts)}
    ${
      program &&
      markup`<details><summary>A program that shows it: ${program.name}</summary><div class="program command">${textBlock(
        program.text
          .trimEnd()
          .split(/\r?\n/)
          .map((line) => line.replaceAll('\t', '  ')),
      )}</div></details>`
    }
  </article>`;
}

/** One version of one library: what was run, and what is wrong with it. */
export function releaseSection({ anchor, title, subjects, faults, slow, deviations }: Release): Markup {
  const groups: [string, Entry[]][] = [
    ...groupBy(faults, ({ harm }) => HARMS[harm]),
    ['Speed', slow],
    ['Stated deviations', deviations],
  ];
  const tested = subjects.map(
    (subject) =>
      markup`<li>${subject.name}, as ${subject.format}: ${vectorsInWords(subject)}${subject.score && ' vectors'}, ${count(subject.cases, 'case')}. ${[subject.description ?? [], notesOf(subject)].flat().join(' ')}</li>`,
  );
  return markup`<section class="release" id="${anchor}">
    <h3>${title} <span class="${faults.length ? 'failed' : 'passed'}">${faults.length ? count(faults.length, 'fault') : 'no fault found'}</span></h3>
    <ul class="lead">${tested}</ul>
    ${lines(groups.flatMap(([heading, entries]) => (entries.length ? [markup`<h4>${heading}</h4>`, ...entries.map(entrySection)] : [])))}
  </section>`;
}
