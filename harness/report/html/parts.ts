import type { Status } from '../../core/result.ts';
import { type Content, lines, type Markup, markup } from '../markup.ts';
import { STATUS_SIGNS, STATUS_WORDS } from '../wording.ts';

/** A status differs from the others in its sign and its word, as well as in its colour. */
export function statusMark(status: Status, word: string = STATUS_WORDS[status].toLowerCase()): Markup {
  return markup`<span class="status ${status}"><span aria-hidden="true">${STATUS_SIGNS[status]}</span> ${word}</span>`;
}

/** A subject's name, which may wrap after a slash sooner than inside a word. */
export function wrapping(name: string): Content {
  return name.split(/(?<=\/)/).map((part, index) => markup`${index > 0 && markup`<wbr>`}${part}`);
}

/** A table that scrolls sideways on a narrow screen, also by keyboard. */
export function table(label: string, headings: readonly Content[], rows: Content): Markup {
  return markup`<div class="scroll" role="region" aria-label="${label}" tabindex="0"><table>
    <thead><tr>${headings.map((heading) => markup`<th scope="col">${heading}</th>`)}</tr></thead>
    <tbody>${rows}</tbody>
  </table></div>`;
}

export interface Section {
  id: string;
  title: string;
  lead?: Content;
  /** A section without any is left out. */
  blocks: readonly Content[];
}

export function sectionOf({ id, title, lead, blocks }: Section): Markup {
  return markup`<section id="${id}"><h2>${title}</h2>${lead && markup`<p class="lead">${lead}</p>`}${lines(blocks)}</section>`;
}
