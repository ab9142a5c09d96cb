// Fits text to a terminal.

// biome-ignore lint/suspicious/noControlCharactersInRegex: colours begin with an escape
const COLOUR = /\x1b\[[\d;]*m/g;
const NARROWEST = 40;

/** Output that goes to a file or a pipe is not wrapped, unless `COLUMNS` says so. */
export function widthOf({ isTTY, columns }: NodeJS.WriteStream, env: NodeJS.ProcessEnv = process.env): number {
  return Math.max(NARROWEST, Number(env.COLUMNS) || (isTTY && columns) || Number.POSITIVE_INFINITY);
}

export const lengthShown = (text: string): number => [...text.replace(COLOUR, '')].length;

function wrapped(line: string, width: number): string[] {
  if (lengthShown(line) <= width) return [line];
  // A labelled line goes on under its text, and any other a little to the right of its start.
  const hanging = /^ {2}\S.{0,8}? {1,9}(?<=^.{12})|^ */.exec(line.replace(COLOUR, ''))?.[0].length ?? 0;
  const indent = ' '.repeat(Math.min(hanging === 12 ? 12 : hanging + 2, width / 3));
  const rows = [''];
  for (const word of line.split(/(?<= )(?! )/)) {
    const fits = lengthShown(rows[rows.length - 1] + word.trimEnd()) <= width;
    if (!fits && lengthShown(word) <= width - indent.length) rows.push(indent);
    for (const [piece] of word.matchAll(new RegExp(`${COLOUR.source}|.`, 'gu'))) {
      if (piece !== ' ' && lengthShown(rows[rows.length - 1] + piece) > width) rows.push(indent);
      rows[rows.length - 1] += piece;
    }
  }
  return rows.map((row) => row.trimEnd());
}

/** Wraps each line at spaces, and inside a word only where that is longer than a line. */
export function fitted(text: string, width: number): string {
  return text
    .split('\n')
    .flatMap((line) => wrapped(line, width))
    .join('\n');
}
