import { count } from '../../core/difference.ts';
import type { Finding } from '../../core/result.ts';
import type { StoredCase } from '../../core/stored-case.ts';
import { readChunks } from '../../store/case-file.ts';
import { type Markup, markup } from '../markup.ts';

const ALL_UP_TO = 96;
const NAMES: Readonly<Record<number, string>> = { 0: 'NUL', 9: 'TAB', 10: 'LF', 13: 'CR', 32: 'SP' };

/** The offsets to draw: all of a short input, and of a long one the ends and what is around the first marks. */
function offsetsOf(length: number, marks: readonly number[]): number[] {
  const around = (from: number, size: number): number[] => Array.from({ length: size }, (_, index) => from + index);
  if (length <= ALL_UP_TO) return around(0, length);
  const some = [...around(0, 16), ...marks.flatMap((mark) => around(mark - 3, 6)), ...around(length - 8, 8)];
  return [...new Set(some)].filter((offset) => offset >= 0 && offset < length).sort((a, b) => a - b);
}

/** The input a byte at a time, with its cuts, and the places at which a frame or an error is due. */
export function bytePicture(finding: StoredCase & Pick<Finding, 'expected'>): Markup {
  const { input, ends } = readChunks(finding);
  const due = new Map<number, 'frame' | 'error'>();
  for (const event of finding.expected)
    if ('due' in event && event.due !== undefined) due.set(event.due, 'frame' in event ? 'frame' : 'error');
  const offsets = offsetsOf(input.length, [...ends.slice(0, 4), ...ends.slice(-2), ...[...due.keys()].slice(0, 6)]);
  const cuts = new Map<number, number>([0, ...offsets.map((offset) => offset + 1)].map((place) => [place, 0]));
  for (const end of ends.slice(0, -1)) if (cuts.has(end)) cuts.set(end, (cuts.get(end) ?? 0) + 1);
  // Cuts at one place, or at either end of the input, enclose an empty chunk.
  const cutAt = (place: number): Markup[] =>
    Array.from(
      { length: Math.min(4, cuts.get(place) ?? 0) },
      (_, index) =>
        markup`${(index > 0 || place === 0) && markup`<span class="gap">empty</span>`}<span class="cut"></span>`,
    );
  const lastDue = Math.max(0, ...due.keys());
  const cells = offsets.map((offset, index) => {
    const byte = input[offset];
    const skipped = offset - (offsets[index - 1] ?? -1) - 1;
    const glyph = NAMES[byte] ?? (byte > 32 && byte < 127 ? String.fromCharCode(byte) : '·');
    const classes = ['byte', offset < lastDue && 'framed', due.has(offset + 1) && `ends-${due.get(offset + 1)}`];
    return markup`${skipped > 0 && markup`<span class="gap">${count(skipped, 'byte')}</span>`}
      <span class="${classes.filter(Boolean).join(' ')}">${input.toString('hex', offset, offset + 1)}<i>${glyph}</i></span>
      ${cutAt(offset + 1)}`;
  });
  const endsEmpty = ends.length > 0 && (ends.at(-2) ?? 0) === input.length;
  const size = `${count(input.length, 'byte')} in ${count(ends.length, finding.role === 'encode' ? 'message' : 'chunk')}`;
  const kinds = new Set(due.values());
  return markup`<figure>
    <div class="bytes" aria-hidden="true">${cutAt(0)}${cells}${endsEmpty && markup`<span class="gap">empty</span>`}</div>
    <figcaption>${size}.
      ${ends.length > 1 && markup` <span class="key-cut"></span> a cut.`}
      ${kinds.has('frame') && markup` <span class="key-frame"></span> a frame is complete.`}
      ${kinds.has('error') && markup` <span class="key-error"></span> an error is due.`}
    </figcaption>
  </figure>`;
}
