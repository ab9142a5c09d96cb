import { validateSubject } from '../../subjects/validate.ts';
import type { LoadedSubject } from '../loaded.ts';
import { LocalExecutor } from './executor.ts';

/** A subject that is written in JavaScript, and runs in the worker. */
export function loadLocal(written: unknown, folder = '.'): LoadedSubject[] {
  return validateSubject(written, folder).map((subject) => ({
    ...subject,
    executor: (side) => new LocalExecutor(subject, side),
  }));
}
