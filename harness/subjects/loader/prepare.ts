import { join } from 'node:path';
import { digestOf, writeShared } from '../../core/work-cache.ts';
import type { Instrumenter } from '../../coverage/instrumenter.ts';
import type { Script } from '../../coverage/scripts.ts';

/** The last step before V8 gets a file's code. `map` is there if we compiled it. */
export type Prepare = (code: string, file: string, isModule: boolean, map?: string) => string;

/** What a coverage report needs to undo our changes. `code` has no probes yet. */
export type Changes = Pick<Script, 'map' | 'shifts'> & { code: string };

const { FRAMECHECK_SCRATCH: scratch, NODE_V8_COVERAGE: records } = process.env;

/** Where the changes to a script are kept. `length` is that of the code that ran, which tells its forms apart. */
export function changesFile(folder: string, file: string, length: number): string {
  return join(folder, `${digestOf(file, String(length))}.changes`);
}

/** Instruments the code if there is an instrumenter, and tells `note` of each file that is a subject's or was changed. */
export function preparer(instrumenter: Instrumenter | undefined, note: (script: Script) => void): Prepare {
  return (given, file, isModule, map) => {
    const { code = given, shifts = [], modules = [] } = instrumenter?.instrument(given, file, isModule, map) ?? {};
    const changed = map !== undefined || shifts.length > 0;
    if (changed || instrumenter?.isOurs(file) === false) note({ file, map, shifts, modules });
    if (changed && scratch && records)
      writeShared(changesFile(records, file, code.length), JSON.stringify({ code: given, map, shifts }));
    return code;
  };
}
