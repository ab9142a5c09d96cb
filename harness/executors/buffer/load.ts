import { A_FUNCTION, A_LIST, A_NAME, A_STRING, ANYTHING, checkFields, type FieldRule } from '../../core/fields.ts';
import type { Format, Traits } from '../../core/format.ts';
import { parseTraits } from '../../core/options.ts';
import { at, isRecord, messageOf, Problem, unknown, wanted } from '../../core/problem.ts';
import { BUFFER_TRAITS, OPERATIONS } from '../../formats/buffer/operations.ts';
import type { BufferOperations, BufferRunner, BufferSubject } from '../../subjects/kinds/buffer.ts';
import { localRunner } from './local-runner.ts';

/** A buffer subject that has been checked. */
export interface LoadedBuffer {
  name: string;
  definition: BufferSubject;
  declared: Traits;
  runner: BufferRunner;
}

const RULES: Record<keyof BufferSubject, FieldRule> = {
  name: A_NAME,
  version: A_STRING,
  description: A_STRING,
  format: ANYTHING,
  traits: ['an object', isRecord],
  buffers: [
    'a function that returns the operations, or { operations, run }',
    (value) => typeof value === 'function' || isRecord(value),
  ],
};

export function parseBufferTraits(written: unknown): Traits {
  return at('traits', () => parseTraits({ name: 'buffer', traits: BUFFER_TRAITS } as Format, written));
}

function operationsOf(open: () => BufferOperations): string[] {
  let operations: unknown;
  try {
    operations = open();
  } catch (error) {
    throw new Problem(`it threw: ${messageOf(error)}`);
  }
  if (!isRecord(operations)) throw wanted('it to return an object of functions', operations);
  for (const [name, method] of Object.entries(operations))
    if (typeof method !== 'function') throw new Problem(`${name}: ${wanted('a function', method).message}`);
  return Object.keys(operations);
}

function runnerOf({ buffers }: BufferSubject): BufferRunner {
  if (typeof buffers !== 'function')
    checkFields({ operations: buffers.operations, run: buffers.run }, { operations: A_LIST, run: A_FUNCTION }, [
      'operations',
      'run',
    ]);
  const runner = typeof buffers === 'function' ? localRunner(buffers, operationsOf(buffers)) : buffers;
  for (const name of runner.operations)
    if (!OPERATIONS.has(name)) throw unknown('operation', name, [...OPERATIONS.keys()]);
  const has = (name: string): boolean => runner.operations.includes(name);
  if (!['from', 'buffer', 'list'].some(has))
    throw new Problem('it needs a way to make one: "from", "buffer" or "list"');
  if (!has('contents')) throw new Problem('it needs "contents", which returns the readable bytes');
  return runner;
}

export function validateBufferSubject(written: Record<string, unknown>): LoadedBuffer {
  checkFields(written, RULES, ['name', 'buffers']);
  const definition = written as unknown as BufferSubject;
  const declared = parseBufferTraits(definition.traits ?? {});
  return { name: definition.name, definition, declared, runner: at('buffers', () => runnerOf(definition)) };
}
