// Says what changed in a frame after it was emitted, and how to leave that out if it is a live object.

import { changedFields } from '../../core/changed-fields.ts';
import { isRecord, wanted } from '../../core/problem.ts';
import { fromJson } from '../../core/snapshot.ts';
import type { Fault } from '../../core/transcript.ts';
import { listAt, type Message, recordOf } from './fields.ts';

/** The name of the innermost object that holds all of these fields, or else of each outermost field. */
function holdersOf(paths: readonly string[]): string[] {
  const routes = paths.map((path) =>
    path
      .replace(/\[\d+\]/g, '')
      .split('.')
      .filter(Boolean),
  );
  const holds = (depth: number): boolean =>
    routes.every((route) => route.length > depth + 1 && route[depth] === routes[0][depth]);
  let depth = 0;
  while (routes.length && holds(depth)) depth++;
  return routes.flatMap((route) => route[Math.max(0, depth - 1)] ?? []);
}

/** `ignored` are the names that the subject has in `ignore` already. */
export function changedFrame(message: Message, ignored: readonly string[]): Fault {
  const fault: Fault = { kind: 'wrong-output', summary: 'changed a frame after emitting it', site: 'changed-frame' };
  const frames = (message.changed === undefined ? [] : listAt(message, 'changed')).map((pair) => {
    if (!Array.isArray(pair) || pair.length !== 2) throw wanted('[before, after] in "changed"', pair);
    const [before, after] = pair.map((event) => fromJson(recordOf(event).value ?? null));
    return [...changedFields(before, after)].filter(({ path }) => path);
  });
  const changes = frames.flat();
  if (!changes.length) return fault;
  // Bytes that change have been overwritten, which no declaration should hide.
  const overwritten = changes.find(({ after }) => isRecord(after) && '$hex' in after);
  const summary = `changed the field "${(overwritten ?? changes[0]).path}" of a frame after emitting it`;
  const names = frames.flatMap((each) => holdersOf(each.map(({ path }) => path)));
  if (overwritten || !names.length) return { ...fault, summary };
  const quoted = [...new Set([...ignored, ...names])].map((name) => `'${name.replace(/['\\]/g, '\\$&')}'`);
  const hint = `If the frame points at a live object, such as its stream, add to the subject: ignore: [${quoted.join(', ')}]`;
  return { ...fault, summary, hint };
}
