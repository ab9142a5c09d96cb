// Tells a field that changes by itself, such as a time or a counter, from a wrong one.
import { changedFields, type FieldChange } from '../core/changed-fields.ts';
import { isStructured } from '../core/frame.ts';
import { isRecord } from '../core/problem.ts';
import type { Event } from '../core/transcript.ts';
import { wait } from '../executors/wait.ts';

const DAY_MS = 86_400_000;

/** The fields in which two runs differ, if they differ in nothing else. */
export function fieldsBetween(first: readonly Event[], second: readonly Event[]): FieldChange[] {
  if (first.length !== second.length) return [];
  return first.flatMap((event, index) => {
    const other = second[index];
    const values = 'frame' in event && 'frame' in other ? [event.frame, other.frame].filter(isStructured) : [];
    return values.length === 2 ? [...changedFields(values[0], values[1])] : [];
  });
}

/** Whether a value holds today's date or time, as text, or as seconds or milliseconds. */
function holdsNow(json: unknown): boolean {
  const isNear = (ms: number): boolean => Math.abs(ms - Date.now()) < 2 * DAY_MS;
  if (typeof json === 'number') return isNear(json) || isNear(1000 * json);
  if (typeof json === 'string')
    return json.length < 80 && (holdsNow(Number(json)) || isNear(Date.parse(json)) || /^\d?\d:\d\d:\d\d/.test(json));
  return (Array.isArray(json) || isRecord(json)) && Object.values(json).some(holdsNow);
}

export function showsTheTime(events: readonly Event[]): boolean {
  return events
    .slice(0, 64)
    .some((event) => 'frame' in event && isStructured(event.frame) && holdsNow(JSON.parse(event.frame.$json)));
}

/** Waits until a clock that counts whole seconds has moved on. */
export async function nextSecond(): Promise<void> {
  await wait({ orIdle: false, limitMs: 1020 - (Date.now() % 1000) });
}

/** The name by which `ignore` would leave out each change. A value that is in no field has none. */
export function fieldNamesOf(changes: readonly FieldChange[]): (string | undefined)[] {
  return changes.map(({ path }) => /([^.[\]]+)(\[\d+\])*$/.exec(path.replace(/^(\[\d+\])+/, ''))?.[1]);
}

/** Why a subject with such fields cannot be judged, and the line that cures it. `input` names what it was given. */
export function unrepeatable(changes: readonly FieldChange[], input: string): string {
  const names = fieldNamesOf(changes);
  const quoted = [...new Set(names)].map((name) => JSON.stringify(name ?? '').replaceAll('"', "'"));
  const cure = names.includes(undefined)
    ? 'Drop it with "normalize".'
    : `Add to the subject: ignore: [${quoted.join(', ')}]`;
  return `its output is not repeatable: ${changes[0].path || 'a frame'} differs between two runs of ${input}. ${cure}`;
}
