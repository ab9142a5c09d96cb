// What was done to each file on its way to V8, so that positions and counters can be led back to the user's source.
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { InstrumentedModule } from './branches.ts';
import type { Shift } from './instrumenter.ts';
import { Origins, type Position } from './origins.ts';

export interface Script {
  file: string;
  /** The source map of our compilation. */
  map?: string;
  /** The probes that were then inserted. */
  shifts: Shift[];
  /** One for each source file that it was built from. */
  modules: InstrumentedModule[];
}

const scripts = new Map<string, Script>();
const modules: InstrumentedModule[] = [];
const origins = new Map<string, Origins>();
let hooksThread: MessagePort | undefined;

export function noteScript(script: Script): void {
  scripts.set(script.file, script);
  origins.delete(script.file);
  modules.push(...script.modules);
}

/** Where `import` hooks have a thread of their own, they post each script before it runs. */
export function receiveScripts(port: MessagePort): void {
  hooksThread = port;
}

function catchUp(): void {
  while (hooksThread) {
    const received = receiveMessageOnPort(hooksThread);
    if (!received) return;
    noteScript(received.message);
  }
}

/** The files of subjects' code that this process has loaded. */
export function scriptFiles(): string[] {
  catchUp();
  return [...scripts.keys()];
}

/** In the order of their slots, with those that were loaded late. */
export function instrumentedModules(): InstrumentedModule[] {
  catchUp();
  return modules.toSorted((a, b) => a.firstSlot - b.firstSlot);
}

/** The user's own position for one that V8 gave. Nothing if it lies in a compiler's helper. */
export function sourceOf({ file, line, column }: Position): Position | undefined {
  catchUp();
  const script = scripts.get(file);
  const known = origins.get(file) ?? new Origins(file, script?.map);
  origins.set(file, known);
  let before = column;
  for (const shift of known.isMapped && script ? script.shifts : []) {
    if (shift.line > line) break;
    if (shift.line === line && shift.column < before) before = Math.max(shift.column, before - shift.length);
  }
  return known.of(line, before);
}
