import { ACCESS } from './access.ts';
import { type Cell, type Demand, hexOf, type Invocation, known, type Modelled, type Rule, range } from './state.ts';

/** One side of a copy between two buffers. Without an index, the buffer's own is used, and moves. */
interface End {
  buffer: Modelled;
  index?: number;
}

const overlap = (a: readonly Cell[], b: readonly Cell[]): boolean => a.some((cell) => b.includes(cell));

function transfer(call: Invocation, source: End, target: End, length: number): Demand | undefined {
  const [from, to] = [source.buffer, target.buffer];
  if (call.other.kind === 'list' || from.memory === to.memory || to.readOnly || length <= 0) return undefined;
  const bytes = range(from, source.index ?? from.reader, length);
  const room = range(to, target.index ?? to.writer, length);
  // Only a buffer that is asked to write grows, and it may do so before it looks at the source.
  const grows = to === call.self && target.index === undefined;
  const short = source.index === undefined && length > from.writer - from.reader;
  if (short || bytes === 'throws') return grows ? undefined : 'throws';
  if (!Array.isArray(bytes)) return undefined;
  if (!grows && !Array.isArray(room)) return room;
  const values = known(bytes);
  if (!values || overlap(bytes, to.memory.cells)) return undefined;
  const demand =
    target.index === undefined
      ? ACCESS.write({ ...call, self: to, args: [hexOf(values)] })
      : ACCESS.set({ ...call, self: to, args: [target.index, hexOf(values)] });
  if (demand === 'returns' && source.index === undefined) from.reader += length;
  return demand;
}

/** The arguments are the index into this buffer, if any, that into the other, if any, and the length. */
function rule(direction: 'out' | 'in'): Rule {
  return (call) => {
    const argument = (name: 'index' | 'offset' | 'length'): number | undefined =>
      call.args[call.spec.parameters.indexOf(name)] as number | undefined;
    const own = { buffer: call.self, index: argument('index') };
    const other = { buffer: call.other, index: argument('offset') };
    const length = argument('length') ?? 0;
    return direction === 'out' ? transfer(call, own, other, length) : transfer(call, other, own, length);
  };
}

/** Copying from one buffer to another. */
export const TRANSFERS: Record<string, Rule> = { 'copy-out': rule('out'), 'copy-in': rule('in') };
