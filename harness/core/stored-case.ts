import { readBytes, type StoredBytes, storeBytes, toBuffer } from './bytes.ts';
import type { Pinned, ScriptCase, Side } from './case.ts';
import { type Audit, chunksOf, fromChunks, type Role, type StreamCase } from './case.ts';
import type { ErrorClass, Expected, Format, Options } from './format.ts';
import { isStructured, toFrame } from './frame.ts';
import { complete, parseOptions, storeOptions } from './options.ts';
import { at, Problem } from './problem.ts';
import type { Script } from './script.ts';
import { fromJson } from './snapshot.ts';

/** An expected event as it is stored. */
export type StoredExpected =
  | { frame: StoredBytes; optional?: boolean }
  | { value: unknown; optional?: boolean }
  | { error: ErrorClass | 'any'; optional?: boolean }
  | { unspecified: true };

/** A case as JSON. It is concrete, so it replays whatever becomes of the generators. */
export interface StoredCase {
  role: Role;
  options: Options;
  /** Hex. For an encoder, the messages. A large case has a `recipe` instead. */
  chunks?: string[];
  /** The input in compact form, and its chunks as pairs of a size and how many have it. */
  recipe?: { input: StoredBytes; sizes: [size: number, times: number][] };
  script?: Script;
  view?: boolean;
  twin?: string[];
  flush?: number;
  audit?: Audit;
  repeat?: number;
  /** The result that the case is held to, where that is not the model's. */
  pinned?: { id: string; expect: StoredExpected[]; source?: Pinned['source'] };
  against?: boolean;
  /** The values that were encoded. */
  messages?: { value: unknown; origin: number[] }[];
}

export function storeExpected(event: Expected): StoredExpected {
  if ('unspecified' in event) return event;
  const optional = event.optional ? { optional: true } : undefined;
  if ('error' in event) return { error: event.error, ...optional };
  const frame = toFrame(event.frame);
  return {
    ...(isStructured(frame) ? { value: JSON.parse(frame.$json) } : { frame: storeBytes(toBuffer(frame)) }),
    ...optional,
  };
}

export function readExpected(
  events: readonly StoredExpected[],
  read: (stored: StoredBytes) => Buffer = readBytes,
): Expected[] {
  return events.map((event, index) => {
    if ('frame' in event) return { ...event, frame: at(`[${index}].frame`, () => read(event.frame)) };
    return 'value' in event ? { frame: fromJson(event.value), optional: event.optional } : event;
  });
}

export function storeCase(format: Format, test: StreamCase): StoredCase {
  const stored: StoredCase = { role: test.role, options: storeOptions(format, test.options, test.role) };
  const chunks = chunksOf(test);
  if (test.input.length + 4 * chunks.length <= 4096) {
    stored.chunks = chunks.map((chunk) => chunk.toString('hex'));
  } else {
    const sizes: [number, number][] = [];
    for (const { length } of chunks) {
      const last = sizes.at(-1);
      if (last?.[0] === length) last[1]++;
      else sizes.push([length, 1]);
    }
    stored.recipe = { input: storeBytes(test.input), sizes };
  }
  if (test.view) stored.view = true;
  if (test.twin) stored.twin = test.twin.map((chunk) => chunk.toString('hex'));
  if (test.flush) stored.flush = test.flush;
  if (test.audit) stored.audit = test.audit;
  if (test.against) stored.against = true;
  if (test.repeat) stored.repeat = test.repeat;
  if (test.pinned) stored.pinned = { ...test.pinned, expect: test.pinned.expect.map(storeExpected) };
  if (test.messages)
    stored.messages = test.messages.map(({ json, origin }) => ({ value: JSON.parse(json), origin: [...origin] }));
  return stored;
}

const MOST_CHUNKS = 2 ** 22;

/** The bytes and cuts of a stored case. */
export function readChunks({ chunks, recipe, script }: StoredCase): Pick<StreamCase, 'input' | 'ends'> {
  if (chunks) return fromChunks(chunks.map((chunk, index) => at(`chunks[${index}]`, () => readBytes(chunk))));
  if (script) return fromChunks([]);
  if (!recipe) throw new Problem('it has neither "chunks" nor "recipe"');
  const input = at('recipe.input', () => readBytes(recipe.input));
  const ends: number[] = [];
  for (const [size, times] of recipe.sizes) {
    if (ends.length + times > MOST_CHUNKS) throw new Problem(`recipe.sizes: past the limit of ${MOST_CHUNKS} chunks`);
    for (let made = 0; made < times; made++) ends.push((ends.at(-1) ?? 0) + size);
  }
  if ((ends.at(-1) ?? 0) !== input.length)
    throw new Problem(`recipe.sizes: they do not add up to the input's ${input.length} bytes`);
  return { input, ends };
}

export function storeScript({ role, script, audit, repeat }: ScriptCase): StoredCase {
  return { role, options: {}, chunks: [], script, audit, repeat };
}

export function readCase(format: Format, stored: StoredCase & { role: Side }): StreamCase {
  const options = at('options', () => parseOptions(format, stored.options));
  at('options', () => complete(format, options));
  const { role, view, flush, audit, repeat, pinned } = stored;
  return {
    role,
    options,
    ...readChunks(stored),
    view,
    flush,
    audit,
    repeat,
    against: stored.against,
    twin: stored.twin?.map((chunk, index) => at(`twin[${index}]`, () => readBytes(chunk))),
    pinned: pinned && { ...pinned, expect: at('pinned.expect', () => readExpected(pinned.expect)) },
    messages: stored.messages?.map(({ value, origin }) => ({ json: fromJson(value).$json, origin })),
  };
}

/** The case alone, out of something that has more fields. */
export function caseIn(stored: StoredCase): StoredCase {
  const { role, options, chunks, recipe, script, view, twin, flush, audit, repeat, pinned, messages } = stored;
  return {
    role,
    options,
    chunks,
    recipe,
    script,
    view,
    twin,
    flush,
    audit,
    repeat,
    pinned,
    messages,
    against: stored.against,
  };
}
