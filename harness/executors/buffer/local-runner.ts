import { sketch } from '../../core/problem.ts';
import type { Script, Value } from '../../core/script.ts';
import { describeThrown } from '../../core/thrown.ts';
import { numberValue } from '../../formats/buffer/numbers.ts';
import { OPERATIONS, type Parameter } from '../../formats/buffer/operations.ts';
import type { BufferOperations, BufferRunner, CallOutcome } from '../../subjects/kinds/buffer.ts';

function argumentOf(parameter: Parameter | undefined, value: Value): unknown {
  if (parameter === 'long') return BigInt(String(value));
  if (parameter !== 'bytes') return value;
  // A view with other bytes around it, as a chunk from a socket is.
  return Buffer.from(`ee${value}ee`, 'hex').subarray(1, -1);
}

function valueFrom(result: unknown): Value {
  if (result === undefined || result === null) return null;
  if (result instanceof Uint8Array) return Buffer.from(result).toString('hex');
  if (typeof result === 'number') return numberValue(result);
  if (typeof result === 'bigint') return String(result);
  if (typeof result === 'string' || typeof result === 'boolean') return result;
  // Many methods return their buffer, for chaining.
  return typeof result === 'object' ? '(an object)' : sketch(result);
}

function runScript(operations: BufferOperations, script: Script): CallOutcome[] {
  const buffers = new Map<string, unknown>();
  return script.map(({ op, on, with: other, as, args = [] }) => {
    const parameters = OPERATIONS.get(op)?.parameters ?? [];
    const given = [
      ...[on, other].flatMap((name) => (name === undefined ? [] : [buffers.get(name)])),
      ...args.map((value, index) => argumentOf(parameters[index], value)),
    ];
    try {
      const result = operations[op](...(given as never[]));
      if (as === undefined) return { value: valueFrom(result) };
      buffers.set(as, result);
      return { value: null };
    } catch (error) {
      return { error: describeThrown(error) };
    }
  });
}

/** Runs scripts in this process. It judges nothing. */
export function localRunner(open: () => BufferOperations, operations: readonly string[]): BufferRunner {
  return { operations, run: (scripts) => scripts.map((script) => runScript(open(), script)) };
}
