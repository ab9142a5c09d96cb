// Which branches of a subject's own code its cases have taken in this worker.

import { resolve } from 'node:path';
import type { LineRange } from '../core/explanation.ts';
import { nearPath } from '../core/files.ts';
import type { FileReach } from '../core/reach.ts';
import type { InstrumentedModule } from './branches.ts';
import { isOwnFile } from './own-code.ts';
import { counters, countersUsed } from './runtime.ts';
import { instrumentedModules } from './scripts.ts';

/** Counters are cleared as the fuzzer reads them. This keeps that they were ever above zero. */
export const everTaken: Uint8Array = new Uint8Array(counters.length);
/** Branches that ran while modules loaded. They count as reached, but say nothing of which files a case uses. */
const takenAtLoad = new Uint8Array(counters.length);
const [counterWords, everTakenWords] = [counters, everTaken].map(({ buffer }) => new Int32Array(buffer));
let loadedUpTo = 0;

/** Clears the counters without losing what they show of the reach. */
export function clearCounters(): void {
  const used = countersUsed();
  // Four at a time, since a search does this for every case.
  for (let word = 0; 4 * word < used; word++) everTakenWords[word] |= counterWords[word];
  counters.fill(0, 0, used);
}

/** Starts the count for a subject that has just been loaded. */
export function beginReach(): void {
  const used = countersUsed();
  takenAtLoad.set(counters.subarray(loadedUpTo, used), loadedUpTo);
  loadedUpTo = used;
  counters.fill(0, 0, used);
  everTaken.fill(0, 0, used);
}

/** Of the modules that a subject runs, its own: those of the user's project, and of the packages that its file names. */
export function ownModules(used: readonly InstrumentedModule[], subjectFile: string): InstrumentedModule[] {
  return used.filter(({ file }) => isOwnFile(file, subjectFile));
}

/** A file with `changed` lines counts once it is loaded, even if no case runs it. */
export function reachSoFar(subjectFile: string, changed: readonly LineRange[] = []): FileReach[] {
  const touched = new Set(changed.map(({ file }) => resolve(file)));
  clearCounters();
  const used = instrumentedModules().filter(
    ({ file, firstSlot, branches }) =>
      touched.has(file) || branches.some(({ loadTime }, index) => !loadTime && everTaken[firstSlot + index]),
  );
  return ownModules(used, subjectFile).map(({ file, part, firstSlot, branches }) => {
    const inFunctions = [...branches.entries()].filter(([, { loadTime }]) => !loadTime);
    const missed = inFunctions
      .filter(([index]) => !everTaken[firstSlot + index] && !takenAtLoad[firstSlot + index])
      .map(([index, { line, endLine, fn }]) => ({ index, line, endLine, fn }));
    return { file: nearPath(file), part, total: inFunctions.length, missed };
  });
}
