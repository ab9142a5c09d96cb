import { MOST_BYTES } from '../operations.ts';
import {
  blank,
  type Component,
  type Demand,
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

const partsOf = ({ count }: Modelled): Component[] => count.components ?? [];

function relay(self: Modelled): void {
  self.memory.cells = partsOf(self).flatMap(({ cells }) => cells);
}

const mayRearrange = ({ state, self }: Invocation): boolean => self.memory.exact && !hasDependants(state, self);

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

/** A component may be shown as the buffer that was added, so it is judged only while that would be the same. */
function contentsOf({ cells, source }: Component): Demand | undefined {
  if (!source) return undefined;
  const { buffer, reader, writer } = source;
  const untouched = buffer.reader === reader && buffer.writer === writer && cells.length === writer - reader;
  return untouched ? shown(cells) : undefined;
}

export const COMPOSITE: Record<string, Rule> = {
  numComponents: ({ self }) => (self.memory.exact ? { value: partsOf(self).length } : undefined),
  add(call) {
    const { self, other, args } = call;
    const parts = partsOf(self);
    const position = Number(args[1] ?? parts.length);
    const cells = readable(other);
    if (other === self || other.kind === 'list' || other.readOnly || other.count.held === 0) return undefined;
    if (!mayRearrange(call) || position < 0 || position > parts.length) return undefined;
    if (parts.length >= MOST_COMPONENTS || self.memory.cells.length + cells.length > MOST_BYTES) return undefined;
    other.count.held--;
    other.count.lent++;
    parts.splice(position, 0, { cells, source: { buffer: other, reader: other.reader, writer: other.writer } });
    relay(self);
    if (args[0]) self.writer += cells.length;
    return 'returns';
  },
  removeComponent(call) {
    const { self, args } = call;
    const part = partsOf(self)[Number(args[0])];
    if (!mayRearrange(call)) return undefined;
    if (!part) return Number(args[0]) === partsOf(self).length ? undefined : 'throws';
    // Netty would leave the writer index above the capacity.
    if (self.writer > self.memory.cells.length - part.cells.length) return undefined;
    partsOf(self).splice(Number(args[0]), 1);
    free(part);
    relay(self);
    return 'returns';
  },
  consolidate(call) {
    const { self } = call;
    const parts = partsOf(self);
    if (!mayRearrange(call)) return undefined;
    if (parts.length <= 1) return 'returns';
    const cells = self.memory.cells.map(({ value }) => ({ value }));
    for (const part of parts.splice(0, parts.length, { cells })) free(part);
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
