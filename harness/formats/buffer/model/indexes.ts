import { MOST_BYTES } from '../operations.ts';
import { discardComponents, resizeComposite } from './composite.ts';
import { blank, type Demand, hasDependants, type Modelled, type Rule, range, readable } from './state.ts';

function moveReader(self: Modelled, index: number | undefined): Demand | undefined {
  if (index === undefined) return undefined;
  if (index < 0 || index > self.writer) return 'throws';
  self.reader = index;
  return 'returns';
}

function moveWriter(self: Modelled, index: number | undefined): Demand | undefined {
  if (index === undefined) return undefined;
  if (index < self.reader) return 'throws';
  const cells = range(self, 0, index);
  if (!Array.isArray(cells)) return cells;
  self.writer = index;
  return 'returns';
}

function roomUpToLimit({ memory: { max } }: Modelled, from: number): Demand | undefined {
  return max !== undefined && Number.isFinite(max) ? { value: max - from } : undefined;
}

/** Indexes, marks and capacity. */
export const INDEXES: Record<string, Rule> = {
  readerIndex: ({ self }) => ({ value: self.reader }),
  writerIndex: ({ self }) => ({ value: self.writer }),
  readableBytes: ({ self }) => ({ value: self.writer - self.reader }),
  capacity: ({ self: { memory } }) => (memory.exact ? { value: memory.cells.length } : undefined),
  writableBytes: ({ self: { memory, writer } }) => (memory.exact ? { value: memory.cells.length - writer } : undefined),
  maxCapacity: ({ self }) => roomUpToLimit(self, 0),
  maxWritableBytes: ({ self }) => roomUpToLimit(self, self.writer),
  isReadable: ({ self, args }) =>
    Number(args[0]) > 0 ? { value: self.writer - self.reader >= Number(args[0]) } : undefined,
  isWritable({ self: { memory, writer, readOnly }, args }) {
    const length = Number(args[0]);
    return length > 0 && memory.exact && !readOnly ? { value: memory.cells.length - writer >= length } : undefined;
  },
  isReadOnly: ({ self }) => ({ value: self.readOnly === true }),
  setIndex({ self, args }) {
    const [reader, writer] = args as number[];
    const cells = reader < 0 || reader > writer ? 'throws' : range(self, 0, writer);
    if (!Array.isArray(cells)) return cells;
    Object.assign(self, { reader, writer });
    return 'returns';
  },
  setReaderIndex: ({ self, args }) => moveReader(self, Number(args[0])),
  setWriterIndex: ({ self, args }) => moveWriter(self, Number(args[0])),
  resetReaderIndex: ({ self }) => moveReader(self, self.readerMark),
  resetWriterIndex: ({ self }) => moveWriter(self, self.writerMark),
  markReaderIndex({ self }) {
    self.readerMark = self.reader;
    return 'returns';
  },
  markWriterIndex({ self }) {
    self.writerMark = self.writer;
    return 'returns';
  },
  clear({ self }) {
    self.reader = self.writer = 0;
    return 'returns';
  },
  setCapacity({ state, self, args }) {
    const size = Number(args[0]);
    const { memory, kind } = self;
    if (self.base || memory.max === undefined || hasDependants(state, self)) return undefined;
    if (size < 0 || size > memory.max) return 'throws';
    if (size > MOST_BYTES) return undefined;
    if (kind === 'composite') {
      if (!resizeComposite(self, size)) return undefined;
    } else {
      // A buffer that shrinks need keep only its readable bytes.
      const grows = memory.exact && size >= memory.cells.length;
      const kept = grows ? memory.cells : [...blank(self.reader), ...readable(self)];
      memory.cells = [...kept, ...blank(size)].slice(0, size);
      memory.exact = true;
    }
    self.reader = Math.min(self.reader, size);
    self.writer = Math.min(self.writer, size);
    return 'returns';
  },
  discard({ state, self, spec }) {
    const { memory, reader } = self;
    if (self.base) return undefined;
    let gone = reader;
    if (self.kind === 'composite') {
      if (!memory.exact || hasDependants(state, self)) return undefined;
      gone = reader && discardComponents(self, spec.name !== 'discardReadComponents');
    } else if (reader > 0) {
      const values = readable(self).map(({ value }) => value);
      for (const [index, cell] of memory.cells.entries()) cell.value = values[index];
    }
    if (gone === 0) return 'returns';
    self.reader -= gone;
    self.writer -= gone;
    self.readerMark &&= Math.max(0, self.readerMark - gone);
    self.writerMark = undefined;
    return 'returns';
  },
};
