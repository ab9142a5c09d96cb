// The ways in which a filter's stdout holds frames.

import type { Frame } from '../../core/frame.ts';
import { toFrame } from '../../core/frame.ts';
import type { Filter } from '../../subjects/kinds/filter.ts';

/** A line ends at LF. The last may lack it if the filter `finished`; otherwise that one is only part of a frame. */
function linesIn(output: Buffer, finished: boolean): Buffer[] {
  const lines: Buffer[] = [];
  let start = 0;
  for (let end = output.indexOf(0x0a); end >= 0; start = end + 1, end = output.indexOf(0x0a, start))
    lines.push(output.subarray(start, end));
  return finished && start < output.length ? [...lines, output.subarray(start)] : lines;
}

function fromHex(line: Buffer): Frame {
  const digits = line.toString('latin1').replace(/\s/g, '');
  const bytes = Buffer.from(digits, 'hex');
  if (2 * bytes.length !== digits.length) throw new SyntaxError(`${JSON.stringify(digits.slice(0, 40))} is not hex`);
  return bytes;
}

/** Each throws a `SyntaxError` over output that is not of its kind. */
export const FRAME_READERS: Record<NonNullable<Filter['frames']>, (output: Buffer, finished: boolean) => Frame[]> = {
  lines: linesIn,
  hex: (output, finished) => linesIn(output, finished).map(fromHex),
  json: (output, finished) =>
    linesIn(output, finished)
      .map(String)
      .filter((line) => line.trim())
      .map((line) => toFrame(JSON.parse(line))),
  stream: (output) => (output.length ? [output] : []),
};
