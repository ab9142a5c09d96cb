import { types } from 'node:util';
import { isRecord, messageOf } from './problem.ts';
import type { ErrorClass, Fault } from './transcript.ts';
import { ERROR_CLASSES } from './transcript.ts';

/** What V8 and Node say when code trips. An author who rejects input on purpose writes other words. */
const ENGINE_MESSAGES =
  /^Cannot (read|set|destructure|convert|mix|access|use|assign|create)|is not (a function|defined|iterable|a constructor|async iterable)|^Invalid (typed array|array|string|array buffer|DataView) length|out of bounds$|outside the bounds|^Assignment to constant|cannot be converted to a BigInt/;
const ENGINE_CODES = [
  'ERR_OUT_OF_RANGE',
  'ERR_BUFFER_OUT_OF_BOUNDS',
  'ERR_INVALID_ARG_TYPE',
  'ERR_INVALID_ARG_VALUE',
  'ERR_MULTIPLE_CALLBACK',
];

/** Under Jest, a subject's `Error` is not ours. */
export const isError = (value: unknown): value is Error => value instanceof Error || types.isNativeError(value);

export function describeThrown(error: unknown): string {
  const name = isError(error) && error.name !== 'Error' ? `${error.name}: ` : '';
  return `${name}${messageOf(isError(error) ? error : (classOf(error) ?? error ?? 'no reason given'))}`.slice(0, 300);
}

/** Whether the engine raised the error, and not the subject's author. */
export function isEngineError(error: unknown): boolean {
  if (!isError(error)) return false;
  if (ENGINE_CODES.includes((error as NodeJS.ErrnoException).code ?? '')) return true;
  return ['TypeError', 'RangeError', 'ReferenceError'].includes(error.name) && ENGINE_MESSAGES.test(error.message);
}

export function classOf(error: unknown): ErrorClass | undefined {
  const code = isRecord(error) ? error.code : error;
  return ERROR_CLASSES.find((name) => name === code);
}

export function misuseKind(error: Error): 'over-release' | 'use-after-release' {
  return 'operation' in error && error.operation === 'release' ? 'over-release' : 'use-after-release';
}

/** Running out of stack or memory, or using a dead buffer, is no way to reject input, even where an error is expected. */
export function graveFault(error: unknown): Fault | undefined {
  for (let cause = error, depth = 0; isError(cause) && depth < 4; cause = cause.cause, depth++) {
    if (cause.name === 'IllegalReferenceCountError') return { kind: misuseKind(cause), summary: describeThrown(cause) };
    if (cause.name !== 'RangeError') continue;
    if (cause.message.startsWith('Maximum call stack'))
      return { kind: 'crash', summary: 'overflowed the stack', site: 'stack', unsteady: true };
    if (cause.message.includes('allocation failed')) return { kind: 'memory', summary: describeThrown(cause) };
  }
  return undefined;
}
