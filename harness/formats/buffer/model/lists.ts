import { MOST_BYTES } from '../operations.ts';
import { bytesOf, type Cell, cellsOf, type Demand, fresh, type Modelled, type Rule, range } from './state.ts';

function listOf(cells: Cell[]): Modelled {
  return fresh('list', { cells, exact: false, max: Number.POSITIVE_INFINITY }, cells.length);
}

function lend(cells: Cell[]): Cell[] {
  for (const cell of cells) cell.lent = true;
  return cells;
}

function insert(self: Modelled, index: number, cells: readonly Cell[]): Demand | undefined {
  if (index < 0 || index > self.writer || self.writer + cells.length > MOST_BYTES) return undefined;
  self.memory.cells.splice(index, 0, ...cells);
  self.writer += cells.length;
  return 'returns';
}

/** A list is a sequence of bytes with no capacity and no count. Index 0 is its first unconsumed byte. */
export const LISTS: Record<string, Rule> = {
  list: ({ make }) => make(listOf([])),
  prepend: ({ self, args }) => insert(self, 0, cellsOf(bytesOf(args[0]))),
  insert: ({ self, args }) => insert(self, Number(args[0]), cellsOf(bytesOf(args[1]))),
  appendList({ self, other }) {
    if (other === self || other.kind !== 'list') return undefined;
    const demand = insert(self, self.writer, other.memory.cells);
    if (demand) lend(other.memory.cells);
    return demand;
  },
  consume({ self, args }) {
    const length = Number(args[0]);
    if (length < 0) return 'either';
    if (length > self.writer) return undefined;
    self.memory.cells.splice(0, length);
    self.writer -= length;
    return 'returns';
  },
  sublist({ self, args, make }) {
    const cells = range(self, Number(args[0]), Number(args[1]));
    return Array.isArray(cells) ? make(listOf(lend(cells))) : cells;
  },
};
