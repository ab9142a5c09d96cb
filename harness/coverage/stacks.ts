import { isAbsolute, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { graveFault, isError } from '../core/thrown.ts';
import type { Fault } from '../core/transcript.ts';
import { isOwnFile } from './own-code.ts';
import { sourceOf } from './scripts.ts';
import { nameOfLine } from './source-text.ts';

const HARNESS = fileURLToPath(new URL('..', import.meta.url));
const LIBRARY = fileURLToPath(new URL('../../impls/reference/', import.meta.url));
const BUFFERS = fileURLToPath(new URL('../../impls/reference/buffer/', import.meta.url));

/** A line of the user's source. `file` is absolute. */
export interface Place {
  file: string;
  line: number;
  fn?: string;
}

/** A call as V8 gives it, in the code that ran. */
interface Call extends Place {
  column: number;
}

function callsOf(stack: string): Call[] {
  return stack.split('\n').flatMap((text) => {
    const [, fn, place, line, column] = /^\s+at (?:async )?(?:(.*?) \()?(.+?):(\d+):(\d+)\)?$/.exec(text) ?? [];
    const file = place?.startsWith('file:') ? fileURLToPath(place) : place;
    // Whatever has no path is Node's own code.
    return file && isAbsolute(file) ? [{ fn, file, line: Number(line), column: Number(column) - 1 }] : [];
  });
}

/** While errors are made without stacks: how many calls a stack would have. */
let usualLimit: number | undefined;

export const isStackless = (): boolean => usualLimit !== undefined;

/** Taking stacks can be a third of the work of a decoder that rejects its input. */
export async function withoutStacks<T>(work: () => Promise<T>): Promise<T> {
  [usualLimit, Error.stackTraceLimit] = [Error.stackTraceLimit, 0];
  try {
    return await work();
  } finally {
    [Error.stackTraceLimit, usualLimit] = [usualLimit, undefined];
  }
}

/** Gives errors their stacks back during `work`. */
export async function withStacks<T>(work: () => Promise<T>): Promise<T> {
  if (usualLimit === undefined) return work();
  [Error.stackTraceLimit, usualLimit] = [usualLimit, undefined];
  try {
    return await work();
  } finally {
    [usualLimit, Error.stackTraceLimit] = [Error.stackTraceLimit, 0];
  }
}

/** A subject with a fault gives the same few stacks in thousands of cases. */
const placesByStack = new Map<string, Place[]>();
const MOST_STACKS = 1000;

/** The subject's calls, innermost first: those in the user's files, or failing that, those in our reference handlers. */
export function placesOf(error: unknown): readonly Place[] {
  const stack = isError(error) ? String(error.stack) : '';
  const calls = stack.slice(Math.max(0, stack.indexOf('\n    at ')));
  const places = placesByStack.get(calls) ?? placesIn(calls);
  if (placesByStack.size >= MOST_STACKS) placesByStack.clear();
  placesByStack.set(calls, places);
  return places;
}

function placesIn(stack: string): Place[] {
  const outside = callsOf(stack).filter(
    ({ file }) => !file.startsWith(BUFFERS) && (!file.startsWith(HARNESS) || file.includes('fixtures')),
  );
  const users = outside.filter(({ file }) => !file.startsWith(LIBRARY));
  return (users.length ? users : outside).flatMap((call) => {
    const source = sourceOf(call);
    return source ? [{ file: source.file, line: source.line, ...(call.fn && { fn: call.fn }) }] : [];
  });
}

/** The subject's part of a stack, innermost first, with paths relative to the working directory. */
export function stackOf(error: unknown): string[] {
  return placesOf(error)
    .slice(0, 8)
    .map(({ fn, file, line }) => `${relative('', file)}:${line}${fn ? ` (${fn})` : ''}`);
}

/** The place that a line of `stackOf` names. */
export function placeIn(call = ''): Place | undefined {
  const [, file, line, fn] = /^(.+?):(\d+)(?: \((.*)\))?$/.exec(call) ?? [];
  return file ? { file: resolve(file), line: Number(line), fn } : undefined;
}

/** Those of the subject's calls that are in its own code, and not in a library that it uses. */
export function ownPlacesOf(error: unknown): Place[] {
  return placesOf(error).filter(({ file }) => isOwnFile(file));
}

/** Where an error was made. `site` names the top call, and the top one in the subject's own code. */
export function originOf(error: unknown): Pick<Fault, 'site' | 'places'> {
  const all = placesOf(error);
  if (!all.length) return {};
  const places = all.filter(({ file }) => isOwnFile(file));
  const site = [...new Set([all[0], places[0] ?? all[0]])].map(nameOfLine).join(' < ');
  return { site, places: places.slice(0, 3) };
}

/** As `graveFault`. A stack that overflowed gets its calls, the most frequent first. */
export function graveFaultAt(error: unknown): Fault | undefined {
  const fault = graveFault(error);
  if (fault?.kind !== 'crash') return fault;
  const places = ownPlacesOf(error);
  const times = (place: Place): number => places.filter(({ line }) => line === place.line).length;
  return { ...fault, places: places.toSorted((a, b) => times(b) - times(a)) };
}
