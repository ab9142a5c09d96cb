// The declarations that would make a difference between two results go away.

import { decodeCase, type StreamCase, whole } from '../../core/case.ts';
import { changedFields } from '../../core/changed-fields.ts';
import { uniform } from '../../core/cuts.ts';
import { type Expectation, frameOf } from '../../core/expectation.ts';
import { type Frame, isStructured, matchesWritten, sameFrame } from '../../core/frame.ts';
import { joinPieces, pieceSizes, WHOLE_FRAME, withoutFields } from '../../core/frame-fields.ts';
import { isRecord } from '../../core/problem.ts';
import { visibleKey } from '../../core/snapshot.ts';
import type { Event, Transcript } from '../../core/transcript.ts';
import { framesIn } from '../../core/transcript.ts';
import { heldAtError } from '../../oracles/held-at-error.ts';
import type { Subject } from '../../subjects/contract.ts';
import type { StreamRunner } from './runner.ts';

export type Declarations = Pick<Subject, 'pieces' | 'ignore'>;

/** As they are written in a subject. */
export function spelt({ pieces, ignore }: Declarations): string {
  const quoted = (name: string): string => `'${JSON.stringify(name).slice(1, -1).replaceAll("'", "\\'")}'`;
  const list = (names: string | readonly string[]): string =>
    typeof names === 'string' ? quoted(names) : `[${names.map(quoted).join(', ')}]`;
  return [pieces && `pieces: ${list(pieces)}`, ignore?.length && `ignore: ${list(ignore)}`].filter(Boolean).join(', ');
}

/** The path of each field, down to the second level, with its value. */
function* fieldsOf(json: unknown, above = ''): Iterable<[path: string, value: unknown]> {
  if (typeof json !== 'object' || json === null || '$hex' in json) return;
  for (const [key, value] of Object.entries(json).slice(0, 32)) {
    yield [above + visibleKey(key), value];
    if (!above) yield* fieldsOf(value, `${visibleKey(key)}.`);
  }
}

/** The `pieces` under which two lists of frames are the same, with any numbers and flags that count the pieces. */
export function piecesBetween(first: readonly Frame[], second: readonly Frame[]): Declarations | undefined {
  const same = (a: readonly Frame[], b: readonly Frame[]): boolean =>
    a.length === b.length && a.every((frame, index) => sameFrame(frame, b[index]));
  const values = [first, second].flatMap((frames) => frames.filter(isStructured).slice(0, 32));
  if (!values.length || same(first, second)) return undefined;
  const fields = values.flatMap(({ $json }) => [...fieldsOf(JSON.parse($json))]);
  const named = (holds: (value: unknown) => boolean): string[] => [
    ...new Set(fields.flatMap(([path, value]) => (holds(value) ? [path] : []))),
  ];
  const bodies = named((value) => typeof value === 'string' || (isRecord(value) && '$hex' in value));
  const counters = named((value) => typeof value === 'number' || typeof value === 'boolean').map(
    (path) => path.split('.').at(-1) ?? path,
  );
  for (const pieces of [WHOLE_FRAME, ...bodies]) {
    const joined = (frames: readonly Frame[], ignore: readonly string[]): Frame[] =>
      joinPieces(
        frames.map((frame) => ({ frame: withoutFields(frame, ignore) })),
        [pieces],
      ).map(({ frame }) => frame);
    const cures = (ignore: readonly string[]): boolean => same(joined(first, ignore), joined(second, ignore));
    const isDivided = [first, second].some((frames) => joined(frames, counters).length < frames.length);
    if (!isDivided || !cures(counters)) continue;
    let ignore = counters;
    for (const name of counters) {
      const fewer = ignore.filter((other) => other !== name);
      if (cures(fewer)) ignore = fewer;
    }
    return { pieces, ignore };
  }
  return undefined;
}

/** Each of the fields that `more` has, with what `had` says in it too. */
function together(had: Declarations, more: Declarations): Declarations {
  const pieces = [...new Set([had.pieces ?? [], more.pieces ?? []].flat())];
  return {
    ...(more.pieces && { pieces: pieces.length === 1 ? pieces[0] : pieces }),
    ...(more.ignore?.length && { ignore: [...new Set([...(had.ignore ?? []), ...more.ignore])] }),
  };
}

/** An empty frame that is lost looks like an empty piece. Only content that is divided otherwise shows a body in pieces. */
export function showsPieces({ pieces }: Declarations, results: readonly (readonly Frame[])[]): boolean {
  return new Set(results.map((frames) => pieceSizes(frames, String(pieces)).join())).size > 1;
}

/** The declarations under which the samples give the same frames in one chunk and in many. */
export async function piecesOfSamples(runner: StreamRunner): Promise<Declarations> {
  const { samples, space } = runner.subject;
  let all: Declarations = {};
  for (const input of samples.slice(0, 8)) {
    const run = async (ends: readonly number[]): Promise<Frame[]> =>
      framesIn((await runner.run(decodeCase(space.base, input, ends), undefined, 'patient')).events);
    const trickled = uniform(input.length, Math.ceil(input.length / 256) || 1).ends;
    const results = [await run(whole(input)), await run(trickled)];
    const more = piecesBetween(results[0], results[1]);
    if (more && showsPieces(more, results)) all = { ...all, ...together(all, more) };
  }
  return all;
}

/** Says so where two results are the same but for the pieces that a body comes in. The line suits the samples too. */
export async function piecesHint(
  runner: StreamRunner,
  { steps }: Expectation,
  transcript: Transcript,
): Promise<string | undefined> {
  const results = [steps.flatMap((step) => frameOf(step) ?? []), framesIn(transcript.events)];
  const cure = piecesBetween(results[0], results[1]);
  if (!cure) return undefined;
  const ofSamples = await piecesOfSamples(runner);
  if (!showsPieces(cure, results) && ![ofSamples.pieces].flat().includes(String(cure.pieces))) return undefined;
  const line = spelt(together(runner.subject.definition, { ...cure, ...together(cure, ofSamples) }));
  const what = cure.pieces === WHOLE_FRAME ? 'The body' : `The field "${cure.pieces}"`;
  return `${what} is right, but comes in other pieces. If that is meant, add to the subject: ${line}`;
}

/** Says so where a decoder that takes a large frame whole rejects it in parts, as one does that limits what it holds. */
export function limitHint({ subject }: StreamRunner, { ends }: StreamCase, transcript: Transcript): string | undefined {
  const held = heldAtError(transcript, ends);
  if (subject.modelled || subject.maxBuffered !== undefined || ends.length < 2 || held <= 1024) return undefined;
  return `It had ${held} bytes by then. If it is meant to limit only unfinished input, add that limit to the subject, such as: maxBuffered: ${2 ** Math.floor(Math.log2(held - 1))}`;
}

/** Says so where the decoder gives back all that a message had, with more fields. */
export function extraFieldsHint(had: Declarations, expected: Expectation, { events }: Transcript): string | undefined {
  const changes = expected.steps.flatMap(({ value }, index) => {
    const event: Event | undefined = events[index];
    return value && event && 'frame' in event && isStructured(event.frame) && !matchesWritten(value, event.frame)
      ? [...changedFields(value, event.frame)]
      : [];
  });
  const real = changes.filter(({ path }) => !path.endsWith('constructor'));
  const added = [...new Set(real.filter(({ before }) => before === undefined).map(({ path }) => path))];
  if (!added.length || expected.steps[0].source !== 'written') return undefined;
  const ignore = added.map((path) => path.split('.').at(-1) ?? path);
  return `The decoder adds ${added.slice(0, 4).join(', ')}. If that does not matter, add to the subject: ${spelt(together(had, { ignore }))}`;
}
