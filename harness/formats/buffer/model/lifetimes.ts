import { MOST_BYTES } from '../operations.ts';
import {
  blank,
  bytesOf,
  type Cell,
  cellsOf,
  type Demand,
  drop,
  fresh,
  type Invocation,
  isAlive,
  type Modelled,
  type Rule,
  range,
  total,
} from './state.ts';

/** Each reference is released by a call of its own when a script closes. */
const MOST_AT_ONCE = 8;

type Shape = Pick<Modelled, 'kind' | 'memory' | 'reader' | 'writer' | 'readOnly'>;

function derive({ state, spec, self, make }: Invocation, shape: Shape): Demand {
  const view: Modelled = { readOnly: self.readOnly, ...shape, base: self, count: self.count };
  if (spec.group !== 'retained-view') return make(view);
  if (!state.ownCounts) {
    self.count.held++;
    return make(view);
  }
  // A pool may still share the count of anything but its own buffers. A script that is right for separate counts is
  // right for a shared one too, so only the numbers go unjudged.
  const { family } = self.count;
  family.vague ||= !self.pooled;
  self.count.lent++;
  return make({ ...view, pooled: self.pooled, count: { held: 1, lent: 0, parent: self.count, family } });
}

function sliceOf(call: Invocation, cells: Cell[]): Demand {
  const memory = { cells, exact: true, max: cells.length };
  return derive(call, { kind: 'slice', memory, reader: 0, writer: cells.length });
}

const slice: Rule = (call) => {
  const cells = range(call.self, Number(call.args[0]), Number(call.args[1]));
  return Array.isArray(cells) ? sliceOf(call, cells) : cells;
};

const ofReadable =
  (rule: Rule): Rule =>
  (call) =>
    rule({ ...call, args: [call.self.reader, call.self.writer - call.self.reader] });

const copy: Rule = ({ self, args, make }) => {
  const cells = range(self, Number(args[0]), Number(args[1]));
  if (!Array.isArray(cells)) return cells;
  if (!cells.length) return undefined;
  return make(fresh('plain', { cells: cells.map(({ value }) => ({ value })), exact: false }, cells.length));
};

function release({ state, self }: Invocation, times: number): Demand | undefined {
  if (self.count.held < times) return undefined;
  for (let left = times; left > 0; left--) drop(self.count, 'held');
  if (self.count.family.vague) return 'returns';
  if (!isAlive(self)) state.justFreed = self;
  return { value: !isAlive(self) };
}

const readSlice: Rule = (call) => {
  const { self } = call;
  const length = Number(call.args[0]);
  if (length < 0 || length > self.writer - self.reader) return 'throws';
  self.reader += length;
  return sliceOf(call, self.memory.cells.slice(self.reader - length, self.reader));
};

const isSliced = (buffer: Modelled | undefined): boolean =>
  !!buffer && (buffer.kind === 'slice' || isSliced(buffer.base));

const duplicate: Rule = (call) => {
  const { memory, reader, writer } = call.self;
  // In some releases of Netty, the duplicate of a slice spans the slice's parent.
  return isSliced(call.self) ? undefined : derive(call, { kind: 'duplicate', memory, reader, writer });
};

/** Making buffers and views, and counting references. */
export const LIFETIMES: Record<string, Rule> = {
  from({ args, make }) {
    const cells = cellsOf(bytesOf(args[0]));
    // An allocator may answer a request for nothing with one shared buffer that is never freed.
    if (!cells.length) return undefined;
    return make({ ...fresh('plain', { cells, exact: true, max: cells.length }, cells.length), pooled: true });
  },
  buffer({ args, make }) {
    const [size, max] = args as number[];
    if (size < 0 || size > max) return 'throws';
    if (max === 0 || size > MOST_BYTES) return undefined;
    return make({ ...fresh('plain', { cells: blank(size), exact: true, max }, 0), pooled: true });
  },
  compositeBuffer: ({ make }) => make(fresh('composite', { cells: [], exact: true, max: Number.POSITIVE_INFINITY }, 0)),
  copy,
  copyReadable: ofReadable(copy),
  readCopy(call) {
    const { self } = call;
    const length = Number(call.args[0]);
    if (length > MOST_BYTES) return undefined;
    if (length < 0 || length > self.writer - self.reader) return 'throws';
    const demand = copy({ ...call, args: [self.reader, length] });
    if (demand) self.reader += length;
    return demand;
  },
  sliceReadable: ofReadable(slice),
  retainedSliceReadable: ofReadable(slice),
  slice,
  retainedSlice: slice,
  readSlice,
  readRetainedSlice: readSlice,
  duplicate,
  retainedDuplicate: duplicate,
  asReadOnly(call) {
    const { memory, reader, writer, readOnly } = call.self;
    // One that is read-only already may return itself.
    return readOnly ? undefined : derive(call, { kind: 'duplicate', memory, reader, writer, readOnly: true });
  },
  // A wrapper is the same buffer under another name, indexes included.
  leakAware: ({ self, make }) => (self.kind === 'composite' ? undefined : make(self)),
  refCnt: ({ self: { count } }) => (count.family.vague ? undefined : { value: total(count) }),
  retain({ self }) {
    self.count.held++;
    return 'returns';
  },
  retainBy({ self, args }) {
    const times = Number(args[0]);
    if (times <= 0) return 'throws';
    if (times > MOST_AT_ONCE) return undefined;
    self.count.held += times;
    return 'returns';
  },
  release: (call) => release(call, 1),
  releaseBy: (call) => (Number(call.args[0]) > 0 ? release(call, Number(call.args[0])) : 'throws'),
  touch: () => 'returns',
  isAccessible: () => ({ value: true }),
  unreleased: ({ state }) => ([...state.buffers.values()].some(isAlive) ? undefined : { value: 0 }),
};

/** What a buffer must do straight after its last release. A view of freed memory need not notice a read. */
export const afterRelease: Rule = ({ spec, self }) => {
  if (spec.name === 'refCnt') return { value: 0 };
  if (spec.name === 'isAccessible') return self.kind === 'plain' ? { value: false } : undefined;
  if (spec.group === 'count') return 'throws';
  return spec.number && self.kind === 'plain' ? 'throws' : undefined;
};
