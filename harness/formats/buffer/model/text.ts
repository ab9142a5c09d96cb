import { isUtf8 } from 'node:buffer';
import type { Value } from '../../../core/script.ts';
import { ACCESS } from './access.ts';
import { bytesOf, cellsOf, type Demand, fresh, type Invocation, type Rule } from './state.ts';

/** The text's bytes, unless it has a character that the charset lacks. */
function encoded(text: Value, charset: Value): Buffer | undefined {
  const bytes = Buffer.from(String(text), charset as BufferEncoding);
  return bytes.toString(charset as BufferEncoding) === text ? bytes : undefined;
}

function isWellFormed(bytes: Buffer, charset: Value): boolean {
  if (charset === 'utf8') return isUtf8(bytes);
  return charset === 'latin1' || (bytes.length % 2 === 0 && !/\p{Cs}/u.test(bytes.toString('utf16le')));
}

/** Has `look` say what a call must do, given the bytes of its range. */
export function onRange(call: Invocation, look: (bytes: Buffer) => Demand | undefined): Demand | undefined {
  // With nothing to look at, the range need not be checked.
  if (call.args[1] === 0) return undefined;
  const demand = ACCESS.get(call);
  return typeof demand === 'object' ? look(Buffer.from(bytesOf(demand.value))) : demand;
}

const decoded = (bytes: Buffer, charset: Value): Demand | undefined =>
  isWellFormed(bytes, charset) ? { value: bytes.toString(charset as BufferEncoding) } : undefined;

function write(call: Invocation, bytes: Buffer | undefined): Demand | undefined {
  const demand = bytes && ACCESS.write({ ...call, args: [bytes.toString('hex')] });
  return bytes && demand === 'returns' ? { value: bytes.length } : demand;
}

function create({ make }: Invocation, bytes: Buffer | undefined): Demand | undefined {
  return bytes?.length ? make(fresh('plain', { cells: cellsOf([...bytes]), exact: false }, bytes.length)) : undefined;
}

/** Text in a charset. What stands in for a character that cannot be encoded or decoded is not judged. */
export const TEXT: Record<string, Rule> = {
  getCharSequence: (call) => onRange(call, (bytes) => decoded(bytes, call.args[2])),
  readCharSequence(call) {
    const { self, args } = call;
    const length = Number(args[0]);
    // Netty checks the range against the capacity alone.
    if (length > self.writer - self.reader) return undefined;
    const demand = onRange({ ...call, args: [self.reader, length] }, (bytes) => decoded(bytes, args[1]));
    if (typeof demand === 'object') self.reader += length;
    return demand;
  },
  setCharSequence(call) {
    const [index, text, charset] = call.args;
    const bytes = encoded(text, charset);
    // An implementation may ask for three bytes a character.
    if (!bytes?.length || Number(index) + 3 * String(text).length > call.self.memory.cells.length) return undefined;
    const demand = ACCESS.set({ ...call, args: [index, bytes.toString('hex')] });
    return demand === 'returns' ? { value: bytes.length } : demand;
  },
  writeCharSequence: (call) =>
    call.args[1] === 'utf8' ? ACCESS.writeUtf8(call) : write(call, encoded(call.args[0], call.args[1])),
  writeAscii: (call) => write(call, encoded(call.args[0], 'latin1')),
  reserveAndWriteUtf8: (call) => write(call, encoded(call.args[0], 'utf8')),
  isText(call) {
    const [index, length, charset] = call.args;
    // The range may be held to the writer index, or to the capacity.
    if (Number(index) + Number(length) > call.self.writer) return undefined;
    return onRange(call, (bytes) => ({ value: isWellFormed(bytes, charset) }));
  },
  encodeString: (call) => create(call, encoded(call.args[0], call.args[1])),
  utf8Bytes: ({ args }) => ({ value: Buffer.byteLength(String(args[0])) }),
  utf8MaxBytes: ({ args }) => ({ value: 3 * String(args[0]).length }),
};
