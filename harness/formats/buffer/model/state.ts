import type { Value } from '../../../core/script.ts';
import type { OperationSpec } from '../operations.ts';

/** One byte of memory. Views share cells. The value is unknown until it is written: pooled memory is not cleared. */
export interface Cell {
  value?: number;
  /** Two lists have it, and may or may not see each other's writes. */
  lent?: boolean;
}

export interface Memory {
  cells: Cell[];
  /** False once the implementation has chosen a capacity. Then it has at least these cells. */
  exact: boolean;
  /** Unknown for a copy. */
  max?: number;
}

export interface Count {
  /** References that the script owns, and so may release. */
  held: number;
  /** References that composites and retained views own. */
  lent: number;
  /** What it holds a reference to. */
  parent?: Count;
  components?: Component[];
  /** Common to a buffer and its retained views. Vague: dialects differ on how its references are spread among them. */
  family: { vague: boolean };
}

export interface Component {
  cells: Cell[];
  /** The buffer that was added, and its indexes then. Padding has none. */
  source?: { buffer: Modelled; reader: number; writer: number };
}

export interface Modelled {
  kind: 'plain' | 'composite' | 'list' | 'slice' | 'duplicate';
  memory: Memory;
  count: Count;
  reader: number;
  writer: number;
  /** A view's marks are unknown until they are set. */
  readerMark?: number;
  writerMark?: number;
  readOnly?: boolean;
  /** What it is a view of. */
  base?: Modelled;
  /** Under the `own` dialect, its retained views certainly have counts of their own. */
  pooled?: boolean;
}

export interface State {
  buffers: Map<string, Modelled>;
  ownCounts: boolean;
  /** What the last operation freed. Any later, a pool may have handed the same object out again. */
  justFreed?: Modelled;
}

/**
 * What a call must do. `returns`: anything but throw. `refuses`: throw or return nothing. `either`: throw or not, and
 * change nothing.
 */
export type Demand = { value: Value } | 'returns' | 'throws' | 'refuses' | 'either';

export interface Invocation {
  state: State;
  spec: OperationSpec;
  self: Modelled;
  other: Modelled;
  args: readonly Value[];
  /** Names the buffer that the call returns. */
  make(buffer: Modelled): Demand;
}

/** Applies an operation. Where correct implementations may differ it changes nothing, and returns nothing. */
export type Rule = (call: Invocation) => Demand | undefined;

export const total = ({ held, lent }: Count): number => held + lent;
export const isAlive = ({ count }: Modelled): boolean => total(count) > 0;
export const blank = (length: number): Cell[] => Array.from({ length }, () => ({}));
export const cellsOf = (bytes: readonly number[]): Cell[] => bytes.map((value) => ({ value }));
export const bytesOf = (hex: Value): number[] => [...Buffer.from(String(hex), 'hex')];
export const hexOf = (bytes: readonly number[]): string => Buffer.from(bytes).toString('hex');
export const readable = ({ memory, reader, writer }: Modelled): Cell[] => memory.cells.slice(reader, writer);

/** The bytes, if all are known. */
export function known(cells: readonly Cell[]): number[] | undefined {
  return cells.every(({ value }) => value !== undefined) ? cells.map(({ value }) => value as number) : undefined;
}

export function shown(cells: readonly Cell[]): Demand | undefined {
  const bytes = known(cells);
  return bytes && { value: hexOf(bytes) };
}

export function fresh(kind: Modelled['kind'], memory: Memory, writer: number): Modelled {
  const count = { held: 1, lent: 0, family: { vague: false }, components: kind === 'composite' ? [] : undefined };
  return { kind, memory, count, reader: 0, writer, readerMark: 0, writerMark: 0 };
}

export function drop(count: Count, owner: 'held' | 'lent'): void {
  count[owner]--;
  if (total(count) > 0) return;
  if (count.parent) drop(count.parent, 'lent');
  for (const component of count.components ?? []) free(component);
}

export function free({ source }: Component): void {
  if (source) drop(source.buffer.count, 'lent');
}

/** Whether a living view or composite relies on where the buffer's bytes lie. */
export function hasDependants(state: State, buffer: Modelled): boolean {
  const restsOn = (other: Modelled | undefined): boolean => !!other && (other === buffer || restsOn(other.base));
  return [...state.buffers.values()].some(
    (other) =>
      isAlive(other) && (restsOn(other.base) || other.count.components?.some(({ source }) => restsOn(source?.buffer))),
  );
}

/** The cells of a range, or what a call that names the range must do. */
export function range({ kind, memory }: Modelled, index: number, length: number): Cell[] | Demand | undefined {
  const { cells, exact, max = Number.POSITIVE_INFINITY } = memory;
  if (index >= 0 && length >= 0 && index + length <= cells.length) return cells.slice(index, index + length);
  // Lists clamp a range, count from the end, or grow, as they please.
  if (kind === 'list' || length === 0) return undefined;
  return index < 0 || length < 0 || exact || index + length > max ? 'throws' : undefined;
}
