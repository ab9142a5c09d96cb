import type { Value } from '../../../core/script.ts';
import { MOST_BYTES } from '../operations.ts';
import {
  blank,
  bytesOf,
  type Component,
  cellsOf,
  type Demand,
  drop,
  free,
  hasDependants,
  type Invocation,
  type Modelled,
  type Rule,
  readable,
  shown,
} from './state.ts';

/** With room for growth, this stays below the 16 at which a composite may merge its components. */
const MOST_COMPONENTS = 10;

export const partsOf = ({ count }: Modelled): Component[] => count.components ?? [];

function relay(self: Modelled): void {
  self.memory.cells = partsOf(self).flatMap(({ cells }) => cells);
}

const mayRearrange = ({ state, self }: Invocation): boolean => self.memory.exact && !hasDependants(state, self);

function mayTake(call: Invocation): boolean {
  const { self, other } = call;
  return other !== self && other.kind !== 'list' && !other.readOnly && other.count.held > 0 && mayRearrange(call);
}

const hasRoom = (self: Modelled, components: number, bytes: number): boolean =>
  partsOf(self).length + components <= MOST_COMPONENTS && self.memory.cells.length + bytes <= MOST_BYTES;

function append(self: Modelled, parts: readonly Component[], increaseWriterIndex: Value): void {
  partsOf(self).push(...parts);
  relay(self);
  if (increaseWriterIndex) self.writer += parts.flatMap(({ cells }) => cells).length;
}

/** The part of each component that lies in a range. Components with no byte in it are left out. */
export function piecesOf(self: Modelled, index: number, length: number): Component[] {
  let start = 0;
  return partsOf(self).flatMap(({ cells, source }) => {
    const piece = cells.slice(Math.max(0, index - start), Math.max(0, index + length - start));
    start += cells.length;
    return piece.length ? [{ cells: piece, source }] : [];
  });
}

export function resizeComposite(self: Modelled, size: number): boolean {
  const parts = partsOf(self);
  let excess = self.memory.cells.length - size;
  if (!self.memory.exact || parts.length >= MOST_COMPONENTS) return false;
  // An empty component right at the new end may stay or go.
  let offset = 0;
  for (const { cells } of parts) {
    if (excess > 0 && offset === size && !cells.length) return false;
    offset += cells.length;
  }
  if (excess < 0) parts.push({ cells: blank(-excess) });
  if (excess > 0) {
    for (let last = parts.at(-1); last; last = parts.at(-1)) {
      if (excess < last.cells.length) {
        last.cells = last.cells.slice(0, last.cells.length - excess);
        break;
      }
      excess -= last.cells.length;
      free(last);
      parts.pop();
    }
  }
  relay(self);
  return true;
}

/** Returns how many bytes went. With `trim`, the read part of the first remaining component goes too. */
export function discardComponents(self: Modelled, trim: boolean): number {
  const parts = partsOf(self);
  let gone = 0;
  while (parts.length && gone + parts[0].cells.length <= self.reader) {
    gone += parts[0].cells.length;
    free(parts[0]);
    parts.shift();
  }
  if (trim && parts.length) parts[0].cells = parts[0].cells.slice(self.reader - gone);
  relay(self);
  return trim ? self.reader : gone;
}

export const hasMoved = ({ source }: Component): boolean =>
  !!source && (source.buffer.reader !== source.reader || source.buffer.writer !== source.writer);

/** A component may be shown as the buffer that was added, so it is judged only while that would be the same. */
function contentsOf(part: Component): Demand | undefined {
  const { cells, source } = part;
  return source && !hasMoved(part) && cells.length === source.writer - source.reader ? shown(cells) : undefined;
}

export const COMPOSITE: Record<string, Rule> = {
  numComponents: ({ self }) => (self.memory.exact ? { value: partsOf(self).length } : undefined),
  add(call) {
    const { self, other, args } = call;
    const parts = partsOf(self);
    const position = Number(args[1] ?? parts.length);
    const cells = readable(other);
    if (!mayTake(call) || position < 0 || position > parts.length || !hasRoom(self, 1, cells.length)) return undefined;
    other.count.held--;
    other.count.lent++;
    parts.splice(position, 0, { cells, source: { buffer: other, reader: other.reader, writer: other.writer } });
    relay(self);
    if (args[0]) self.writer += cells.length;
    return 'returns';
  },
  addComponents(call) {
    const { self, args } = call;
    const cells = cellsOf(bytesOf(args[1]));
    if (!cells.length || !hasRoom(self, 2, cells.length + readable(call.other).length)) return undefined;
    if (!COMPOSITE.add({ ...call, args: [args[0]] })) return undefined;
    append(self, [{ cells }], args[0]);
    return 'returns';
  },
  addFlattenedComponents(call) {
    const { self, other, args } = call;
    const { length } = readable(other);
    if (length && other.kind !== 'composite') return COMPOSITE.add(call);
    if (!mayTake(call) || (length && !other.memory.exact)) return undefined;
    const pieces = piecesOf(other, other.reader, length);
    if (!hasRoom(self, pieces.length, length)) return undefined;
    for (const { source } of pieces) if (source) source.buffer.count.lent++;
    append(self, pieces, args[0]);
    drop(other.count, 'held');
    return 'returns';
  },
  remove(call) {
    const { self, args } = call;
    const [first, count = 1] = args as number[];
    const parts = partsOf(self);
    if (!mayRearrange(call) || first === parts.length || count < 1 || first + count >= 2 ** 31) return undefined;
    if (first < 0 || first + count > parts.length) return 'throws';
    const size = parts.slice(first, first + count).flatMap(({ cells }) => cells).length;
    // Netty would leave the writer index above the capacity.
    if (self.writer > self.memory.cells.length - size) return undefined;
    for (const part of parts.splice(first, count)) free(part);
    relay(self);
    return 'returns';
  },
  consolidate(call) {
    const { self } = call;
    const parts = partsOf(self);
    const [first = 0, count = parts.length] = call.args as number[];
    if (!mayRearrange(call) || count < 0 || first + count >= 2 ** 31) return undefined;
    if (first < 0 || first + count > parts.length) return 'throws';
    if (count <= 1) return 'returns';
    const cells = parts.slice(first, first + count).flatMap((part) => part.cells.map(({ value }) => ({ value })));
    for (const part of parts.splice(first, count, { cells })) free(part);
    relay(self);
    return 'returns';
  },
  component({ self, args }) {
    const part = partsOf(self)[Number(args[0])];
    return part && contentsOf(part);
  },
  componentAtOffset({ self, args }) {
    let offset = Number(args[0]);
    if (offset < 0) return 'throws';
    for (const part of partsOf(self)) {
      if (offset < part.cells.length) return contentsOf(part);
      offset -= part.cells.length;
    }
    return self.memory.exact ? 'throws' : undefined;
  },
};
