// What all subjects in other processes have in common: the fields that they share with any subject, and their executor.

import { dirname } from 'node:path';
import { ANYTHING, type FieldRule } from '../../core/fields.ts';
import type { Side } from '../../core/format.ts';
import type { SharedFields } from '../../subjects/kinds/process.ts';
import { validateSubject } from '../../subjects/validate.ts';
import type { LoadedSubject } from '../loaded.ts';
import { onlyListed } from '../loaded.ts';
import type { Adapter } from './adapter.ts';
import { ProcessExecutor } from './executor.ts';

/** They are checked as any subject's are. */
export const SHARED_RULES: Record<keyof SharedFields, FieldRule> = {
  version: ANYTHING,
  description: ANYTHING,
  format: ANYTHING,
  options: ANYTHING,
  varies: ANYTHING,
  traits: ANYTHING,
  samples: ANYTHING,
  normalize: ANYTHING,
  output: ANYTHING,
  pieces: ANYTHING,
  ignore: ANYTHING,
  maxBuffered: ANYTHING,
  classify: ANYTHING,
};

/** Those of the shared fields that a subject has. */
export function sharedFieldsOf(written: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(written).filter(([name, value]) => name in SHARED_RULES && value !== undefined),
  );
}

export interface Remote {
  /** Its name, and the shared fields. */
  fields: Record<string, unknown>;
  /** The subject's file. */
  file: string;
  roles: readonly Side[];
  /** What the process knows it by. */
  id: string;
  /** Its encoder can be given what its decoder makes of an input, inside the process. */
  reencodes?: boolean;
  /** It is given each input as one message. */
  whole?: boolean;
  /** Left out for a subject that is only being listed. */
  adapter?: Adapter;
}

export function remoteSubject({ fields, file, roles, id, reencodes, whole = false, adapter }: Remote): LoadedSubject {
  // The factories only say which roles it has. The executor never calls them.
  const factories = Object.fromEntries(roles.map((role) => [`${role}r`, (): void => {}]));
  const [loaded] = validateSubject({ ...fields, ...factories }, dirname(file));
  const abilities = { reencodes: reencodes === true && roles.length === 2, whole };
  return {
    ...loaded,
    executor: adapter ? () => new ProcessExecutor(adapter, id, loaded, abilities) : onlyListed,
  };
}
