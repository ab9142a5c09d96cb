import type { Value } from '../../../core/script.ts';
import { decodeNumber, encodeNumber } from '../numbers.ts';
import { MOST_BYTES } from '../operations.ts';
import {
  blank,
  bytesOf,
  type Cell,
  type Demand,
  type Invocation,
  known,
  type Modelled,
  type Rule,
  range,
  shown,
} from './state.ts';

function load({ spec: { number } }: Invocation, cells: readonly Cell[]): Demand | undefined {
  if (!number) return shown(cells);
  const bytes = known(cells);
  return bytes && { value: decodeNumber(number, bytes) };
}

function bytesFor({ spec: { number }, self }: Invocation, value: Value): number[] | undefined {
  if (!number) return bytesOf(value);
  const bytes = encodeNumber(number, value as number | string);
  // A ByteBuf keeps the low bits of a number that is too large. A list may refuse it.
  return self.kind === 'list' && number.kind === 'signed' && decodeNumber(number, bytes) !== value ? undefined : bytes;
}

/** A composite may hold the same memory twice, and then the order of its writes would show. */
const isWritable = (cells: readonly Cell[]): boolean =>
  new Set(cells).size === cells.length && !cells.some(({ lent }) => lent);

function store(cells: readonly Cell[], bytes: readonly number[]): void {
  for (const [index, value] of bytes.entries()) cells[index].value = value;
}

/** Makes room after the writer index. How much more than that is the implementation's choice. */
function reserve(self: Modelled, length: number): Demand | undefined {
  const { memory, writer, kind, count } = self;
  const missing = writer + length - memory.cells.length;
  if (missing <= 0) return 'returns';
  if (memory.max === undefined) return undefined;
  if (writer + length > memory.max) return 'throws';
  if (writer + length > MOST_BYTES || (kind === 'duplicate' && memory.max === Number.POSITIVE_INFINITY))
    return undefined;
  const cells = blank(missing);
  memory.cells.push(...cells);
  memory.exact = false;
  if (kind === 'composite') count.components?.push({ cells });
  return 'returns';
}

function append(self: Modelled, bytes: readonly number[] | undefined, room = bytes?.length ?? 0): Demand | undefined {
  if (!bytes) return undefined;
  if (self.readOnly) return bytes.length ? 'throws' : undefined;
  const target = (): Cell[] => self.memory.cells.slice(self.writer, self.writer + bytes.length);
  if (!isWritable(target())) return undefined;
  const demand = reserve(self, room);
  if (demand !== 'returns') return demand;
  store(target(), bytes);
  self.writer += bytes.length;
  return demand;
}

const truthOf = (demand: Demand | undefined): Demand | undefined =>
  typeof demand === 'object' ? { value: demand.value !== '00' } : demand;

/** Getting, setting, reading and writing. A group's rule serves each of its operations that has none of its own. */
export const ACCESS: Record<string, Rule> = {
  get(call) {
    const { self, spec } = call;
    const [index, length = spec.number?.width ?? 0] = call.args as number[];
    if (self.kind === 'list' && spec.number && index >= 0 && index + length > self.writer) return 'refuses';
    const cells = length > MOST_BYTES || length < 0 ? undefined : range(self, index, length);
    return Array.isArray(cells) ? load(call, cells) : cells;
  },
  set(call) {
    const { self, args } = call;
    const bytes = bytesFor(call, args[1]);
    if (!bytes) return undefined;
    if (self.readOnly) return bytes.length ? 'throws' : undefined;
    const cells = range(self, Number(args[0]), bytes.length);
    if (!Array.isArray(cells)) return cells;
    if (!isWritable(cells)) return undefined;
    store(cells, bytes);
    return 'returns';
  },
  read(call) {
    const { self, spec } = call;
    const length = spec.number?.width ?? Number(call.args[0]);
    const skips = spec.name === 'skipBytes';
    if (!skips && (length < 0 || length > MOST_BYTES)) return undefined;
    if (length < 0 || length > self.writer - self.reader) return 'throws';
    const demand = skips ? 'returns' : load(call, self.memory.cells.slice(self.reader, self.reader + length));
    if (demand) self.reader += length;
    return demand;
  },
  write: (call) => append(call.self, bytesFor(call, call.args[0])),
  getBoolean: (call) => truthOf(ACCESS.get({ ...call, args: [call.args[0], 1] })),
  readBoolean: (call) => truthOf(ACCESS.read({ ...call, args: [1] })),
  setBoolean: (call) => ACCESS.set({ ...call, args: [call.args[0], call.args[1] ? '01' : '00'] }),
  writeBoolean: ({ self, args }) => append(self, [args[0] ? 1 : 0]),
  setZero(call) {
    const [index, length] = call.args as number[];
    if (length < 0) return 'throws';
    return length > MOST_BYTES ? undefined : ACCESS.set({ ...call, args: [index, '00'.repeat(length)] });
  },
  /** 0: there was room. 1: there is none to be had. 2: it grew. 3: it grew to its limit, which is not enough. */
  tryEnsureWritable({ self, args }) {
    const { cells, exact, max } = self.memory;
    const needed = self.writer + Number(args[0]);
    if (self.readOnly || !exact || max === undefined || needed >= 2 ** 31 - 1) return undefined;
    if (needed < self.writer) return 'throws';
    if (needed <= cells.length) return { value: 0 };
    if (needed <= max) return reserve(self, needed - self.writer) && { value: 2 };
    if (!args[1] || cells.length === max) return { value: 1 };
    if (!reserve(self, max - self.writer)) return undefined;
    self.memory.exact = true;
    return { value: 3 };
  },
  writeZero({ self, args }) {
    const length = Number(args[0]);
    return length < 0 ? 'throws' : length > MOST_BYTES ? undefined : append(self, new Array(length).fill(0));
  },
  writeUtf8({ self, args }) {
    const text = String(args[0]);
    const bytes = [...Buffer.from(text)];
    // An implementation may reserve three bytes a character, and fail if it cannot.
    const room = 3 * text.length;
    const { cells, max = 0 } = self.memory;
    if (self.readOnly || self.writer + room > Math.max(max, cells.length)) return undefined;
    const before = cells.length;
    if (self.writer + room > MOST_BYTES || !append(self, bytes)) return undefined;
    if (self.writer - bytes.length + room > before) self.memory.exact = false;
    return { value: bytes.length };
  },
  ensureWritable({ self, args }) {
    if (self.readOnly) return undefined;
    return Number(args[0]) < 0 ? 'throws' : reserve(self, Number(args[0]));
  },
};
