// Reads a process's first line, and its answers to buffer scripts.

import type { ConsumerAct } from '../../core/case.ts';
import { CONSUMER_ACTS } from '../../core/case.ts';
import type { Side } from '../../core/format.ts';
import { at, isRecord, Problem, unknown, wanted } from '../../core/problem.ts';
import type { CallOutcome } from '../../subjects/kinds/buffer.ts';
import { listAt, recordOf } from './fields.ts';

export const PROTOCOL = 1;

export interface Announced {
  id: string;
  roles: Side[];
  reencodes: boolean;
  /** What is checked as for any subject: format, options, varies, traits, description. */
  fields: Record<string, unknown>;
  operations: unknown;
}

export interface Hello {
  name: string;
  version: string | undefined;
  subjects: Announced[];
  /** It takes the fields of a case that ask for coverage, and the one that marks an audit. */
  coverage: boolean;
  audits: boolean;
  /** It says that it has no buffers to count. */
  uncounted?: true;
  /** It takes long chunks as repeated blocks. */
  compact?: true;
  /** It repeats a chunk, and tells what its subject holds. */
  weighs?: true;
  /** Its code runs some twenty times as slowly as compiled code does. */
  interpreted?: true;
  /** What its consumer can be made to do. */
  consumer?: ConsumerAct[];
  /** The files that it has loaded code from. */
  loaded: string[];
}

function announced(written: unknown): Announced {
  const { id = '', roles = ['decode'], reencodes, operations, ...rest } = recordOf(written);
  const { format, options, varies, traits, description } = rest;
  if (typeof id !== 'string') throw new Problem(`id: ${wanted('a string', id).message}`);
  if (format !== undefined && typeof format !== 'string')
    throw new Problem(`format: ${wanted("a format's name", format).message}`);
  const sides = listAt({ roles }, 'roles').map((role): Side => {
    if (role !== 'decode' && role !== 'encode') throw unknown('role', role, ['decode', 'encode']);
    return role;
  });
  return {
    id,
    roles: sides,
    reencodes: reencodes === true,
    fields: { format, options, varies, traits, description },
    operations,
  };
}

export function readHello(message: Record<string, unknown>): Hello {
  const { protocol, name, version } = message;
  if (protocol !== PROTOCOL)
    throw new Problem(`protocol: ${wanted(`${PROTOCOL}, the version that this framecheck speaks`, protocol).message}`);
  if (typeof name !== 'string' || !name) throw new Problem(`name: ${wanted('a name', name).message}`);
  if (version !== undefined && typeof version !== 'string')
    throw new Problem(`version: ${wanted('a string', version).message}`);
  const subjects = listAt(message, 'subjects').map((subject, index) =>
    at(`subjects[${index}]`, () => announced(subject)),
  );
  if (!subjects.length) throw new Problem('subjects: must not be empty');
  const loaded = message.loaded === undefined ? [] : listAt(message, 'loaded').map(String);
  return {
    name,
    version,
    subjects,
    loaded,
    coverage: message.coverage === true,
    audits: message.audits === true,
    ...(message.audits === false && { uncounted: true }),
    ...(message.weighs === true && { weighs: true }),
    ...(message.interpreted === true && { interpreted: true }),
    ...(message.consumer !== undefined && {
      consumer: CONSUMER_ACTS.filter((act) => listAt(message, 'consumer').includes(act)),
    }),
    ...(message.compact === true && { compact: true }),
  };
}

export function readOutcomes(message: Record<string, unknown>, lengths: readonly number[]): CallOutcome[][] {
  return listAt(message, 'outcomes', lengths.length).map((calls, index) =>
    listAt({ [`outcomes[${index}]`]: calls }, `outcomes[${index}]`, lengths[index]).map((outcome) => {
      if (isRecord(outcome) && ('value' in outcome ? !('error' in outcome) : typeof outcome.error === 'string'))
        return outcome as CallOutcome;
      throw new Problem(`outcomes[${index}]: ${wanted('{ value } or { error }', outcome).message}`);
    }),
  );
}
