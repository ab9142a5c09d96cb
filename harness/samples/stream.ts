import { Problem } from '../core/problem.ts';

export const MAX_SAMPLE_BYTES = 2 ** 20;

/** The bytes that went one way. */
export interface Stream {
  /** Tells it from the others in its file. */
  label?: string;
  input: Buffer;
  /** Where its segments ended. */
  ends?: number[];
}

/** Chooses a direction. */
export interface Ports {
  to?: number;
  from?: number;
}

export const namesPort = ({ to, from }: Ports): boolean => to !== undefined || from !== undefined;

export function checkSize(bytes: number): void {
  if (bytes > MAX_SAMPLE_BYTES) throw new Problem(`${bytes} bytes is past the limit of 1 MiB for a sample`);
}

export function fromSegments(segments: readonly Buffer[], label?: string): Stream {
  let end = 0;
  const ends = segments.filter(({ length }) => length).map(({ length }) => (end += length));
  checkSize(end);
  return { label, input: Buffer.concat(segments), ends: ends.length > 1 ? ends : undefined };
}

const MOST_LISTED = 12;

/** The directions that `ports` choose. With no port, they must all go to one port, or all come from one. */
export function choose<T extends Ports>(directions: readonly T[], ports: Ports): T[] {
  const pairs = [...new Set(directions.map(({ from, to }) => `from ${from} to ${to}`))];
  const more = pairs.length > MOST_LISTED ? `, and ${pairs.length - MOST_LISTED} more` : '';
  const existing = `It has data ${pairs.slice(0, MOST_LISTED).join(', ')}${more}.`;
  if (!namesPort(ports)) {
    const shared = (side: keyof Ports): boolean => directions.every((each) => each[side] === directions[0][side]);
    if (shared('to') || shared('from')) return [...directions];
    throw new Problem(`give a port as "to" or "from", to say which direction the decoder reads. ${existing}`);
  }
  const sides = (['from', 'to'] as const).filter((side) => ports[side] !== undefined);
  const chosen = directions.filter((each) => sides.every((side) => each[side] === ports[side]));
  if (chosen.length) return chosen;
  throw new Problem(`no TCP data goes ${sides.map((side) => `${side} port ${ports[side]}`).join(' ')}. ${existing}`);
}
