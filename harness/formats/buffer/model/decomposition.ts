import { hasMoved, partsOf, piecesOf } from './composite.ts';
import { type Component, type Demand, hexOf, known, type Modelled, type Rule, range } from './state.ts';

function decomposed(self: Modelled, index: number, length: number): Component[] | Demand | undefined {
  // An empty component may give an empty piece, or none.
  if (!self.memory.exact || partsOf(self).some(({ cells }) => !cells.length)) return undefined;
  const cells = range(self, index, length);
  return Array.isArray(cells) ? piecesOf(self, index, length) : cells;
}

function listed(pieces: readonly Component[]): Demand | undefined {
  const bytes = pieces.map(({ cells }) => known(cells));
  return bytes.every((each) => each !== undefined) ? { value: bytes.map(hexOf).join(' ') } : undefined;
}

/** Seeing a composite as its pieces. */
export const DECOMPOSITION: Record<string, Rule> = {
  decompose({ self, args }) {
    const pieces = decomposed(self, Number(args[0]), Number(args[1]));
    return Array.isArray(pieces) ? listed(pieces) : pieces;
  },
  // A piece is a slice of the buffer that was added, and so has its count.
  decomposedPart({ self, args, make }) {
    const [index, length] = args as number[];
    if (!self.memory.exact || !Array.isArray(range(self, index, length))) return undefined;
    const { cells = [], source } = piecesOf(self, index, length).at(-1) ?? {};
    if (!source) return undefined;
    const memory = { cells, exact: true, max: cells.length };
    const { buffer: base } = source;
    return make({ kind: 'slice', memory, reader: 0, writer: cells.length, base, count: base.count });
  },
  // A component may be shown as the buffer that was added, with the indexes that it has now.
  iterator: ({ self }) => (self.memory.exact && !partsOf(self).some(hasMoved) ? listed(partsOf(self)) : undefined),
  toComponentIndex({ self, args }) {
    let offset = Number(args[0]);
    if (!self.memory.exact) return undefined;
    for (const [ordinal, { cells }] of partsOf(self).entries()) {
      if (offset >= 0 && offset < cells.length) return { value: ordinal };
      offset -= cells.length;
    }
    return 'throws';
  },
  toByteIndex({ self, args }) {
    const [parts, ordinal] = [partsOf(self), Number(args[0])];
    if (!self.memory.exact || ordinal === parts.length) return undefined;
    return parts[ordinal] ? { value: parts.slice(0, ordinal).flatMap(({ cells }) => cells).length } : 'throws';
  },
};
