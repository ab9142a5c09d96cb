//  data: a ⏎  data: b ⏎  ⏎   →   "a\nb"
//  field      field      a blank line dispatches the event
//
// The worked example of docs/custom-formats.md: it uses nothing that the package does not export.

import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import type { Expected, Format, FrameValue, Generators, Span } from '../core/format.ts';
import { defineFormat } from '../core/format.ts';
import { bytesOf, toFrame } from '../core/frame.ts';

export interface SseOptions {
  /** `data`: a frame is an event's data. `all`: it is the type, LF, the id, LF and the data. */
  fields: 'data' | 'all';
}

type Traits = Readonly<Record<string, string>>;

interface Line {
  text: string;
  /** Where its CR, LF or CRLF starts and ends. */
  stop: number;
  end: number;
}

const UNSPECIFIED: Expected = { unspecified: true };

function linesOf(input: Buffer): Line[] {
  const lines: Line[] = [];
  for (const { index, 0: ending } of input.toString('latin1').matchAll(/\r\n|\r|\n/g))
    lines.push({
      text: input.toString('utf8', lines.at(-1)?.end ?? 0, index),
      stop: index,
      end: index + ending.length,
    });
  return lines;
}

/** When the event that `blank` dispatches must have come out. */
function timing(input: Buffer, blank: Line, traits: Traits): { due?: number; optional?: boolean } {
  if (input[blank.stop] !== 0x0d || traits.cr === 'prompt') return { due: blank.stop + 1 };
  // It waits for the next character, which may take four bytes and may never come.
  const due = blank.stop + (input[blank.stop + 1] > 0x7f ? 5 : 2);
  return due <= input.length ? { due } : { optional: true };
}

function model(input: Buffer, { fields }: SseOptions, traits: Traits): Expected[] {
  if (traits.invalidUtf8 === 'unchecked' && !isUtf8(input)) return [UNSPECIFIED];
  // A text decoder and the parser behind it may each take one.
  if (input.toString('utf8', 0, 6) === '\ufeff\ufeff') return [UNSPECIFIED];
  const lines = linesOf(input);
  if (lines.length > 0 && traits.bom === 'strip') lines[0].text = lines[0].text.replace(/^\ufeff/, '');

  const events: Expected[] = [];
  let data: string[] = [];
  let type = '';
  let id = '';
  let pending = false;
  const dispatch = (when: ReturnType<typeof timing>): void => {
    const text = data.join('\n');
    const frame = fields === 'all' ? `${type || 'message'}\n${id}\n${text}` : text;
    if (text !== '' || (data.length > 0 && traits.emptyData === 'keep')) events.push({ frame, ...when });
    data = [];
    type = '';
    if (traits.id === 'per-event') id = '';
  };
  for (const line of lines) {
    const [, name, value] = /^([^:]*):? ?(.*)$/s.exec(line.text) ?? [];
    pending = line.text !== '';
    if (!pending) dispatch(timing(input, line, traits));
    else if (name === 'data') data.push(value);
    else if (name === 'event') type = value;
    else if (name === 'id' && !value.includes('\0')) id = value;
  }

  const insideLine = (lines.at(-1)?.end ?? 0) < input.length || (traits.cr === 'waits' && input.at(-1) === 0x0d);
  if (traits.unfinished === 'drop' || !(pending || insideLine)) return events;
  if (traits.unfinished === 'error')
    return [...events, { error: 'truncated', why: 'the input ends inside an event', optional: data.length === 0 }];
  if (insideLine) return [...events, UNSPECIFIED];
  dispatch({});
  return events;
}

function layout(input: Buffer): Span[] {
  const spans: Span[] = [];
  const add = (bodyEnd: number, end: number, unfinished: boolean): void => {
    const start = spans.at(-1)?.end ?? 0;
    if (end > start) spans.push({ start, bodyStart: start, bodyEnd, end, unfinished });
  };
  const lines = linesOf(input);
  for (const [index, { text, end }] of lines.entries())
    if (text === '' && lines[index - 1]?.text) add(lines[index - 1].stop, end, false);
  add(input.length, input.length, true);
  return spans;
}

function wire(message: Buffer): Buffer {
  const lines = message.toString('latin1').split(/\r\n|\r|\n/);
  return Buffer.from(`${lines.map((line) => `data: ${line}\n`).join('')}\n`, 'latin1');
}

const joined = (parts: string[]): string => parts.join('');
const CHARACTERS = [...'aabc1 :\t\0é€😀\u0085\u2028\ufeff', 'data', '[DONE]'];
const NAMES = ['data', 'data', 'data', 'data', 'data', 'event', 'id', 'retry', '', 'Data', ' data', 'data ', 'datas'];

function generate(): Generators {
  const value = fc.array(fc.constantFrom(...CHARACTERS), { maxLength: 3 }).map(joined);
  const field = fc.oneof(
    { weight: 8, arbitrary: fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom(': ', ':'), value).map(joined) },
    { weight: 1, arbitrary: fc.constantFrom('data', 'event', 'id', 'retry: 10', '\ufeffdata: a') },
  );
  const stream = (...endings: string[]): fc.Arbitrary<string> => {
    const ending = fc.constantFrom(...endings);
    const lines = fc.array(fc.tuple(field, ending).map(joined), { minLength: 1, maxLength: 3 }).map(joined);
    return fc.array(fc.tuple(lines, ending).map(joined), { minLength: 1, maxLength: 3 }).map(joined);
  };
  const valid = fc.oneof(stream('\n'), stream('\r\n'), stream('\r'), stream('\n', '\r\n', '\r'));
  const bytes = fc.tuple(
    valid.map((text) => Buffer.from(text)),
    fc.nat(),
  );
  return {
    valid,
    boundary: fc.tuple(fc.constantFrom('\ufeff', '\n', '\r\n', ':\n'), valid).map(joined),
    malformed: fc.oneof(
      bytes.map(([input, place]) => input.subarray(0, place % input.length)),
      bytes.map(([input, place]) => input.with(place % input.length, 0xe2)),
    ),
  };
}

const STANDARD: Traits = { cr: 'prompt', emptyData: 'keep', bom: 'strip', unfinished: 'drop' };

/** Spells an encoder's events as `wire` does, so that comments, other fields and line endings make no difference. */
function readBack(output: Buffer): Buffer {
  const events = model(output, { fields: 'data' }, STANDARD);
  return Buffer.concat(events.flatMap((event) => ('frame' in event ? wire(bytesOf(toFrame(event.frame))) : [])));
}

export const sse: Format<SseOptions> = defineFormat<SseOptions, FrameValue>({
  name: 'sse',
  summary: 'server-sent events',
  options: {
    fields: {
      summary: 'what a frame holds of an event',
      default: 'data',
      values: ['data', 'all'],
      role: 'decode',
      parse(written) {
        if (written === 'data' || written === 'all') return written;
        throw new Error(`expected "data" or "all", got ${JSON.stringify(written)}`);
      },
    },
  },
  traits: {
    cr: {
      summary: 'a CR at the end of a chunk ends its line at once, or with the next character',
      values: ['prompt', 'waits'],
      role: 'decode',
      async observe(run) {
        const input = Buffer.from('data:a\r\r');
        const alone = await run(input);
        const followed = await run(Buffer.from(`${input}:\n`), {}, [input.length]);
        return alone?.events.length && followed?.events[0]?.after === 0 ? 'prompt' : 'waits';
      },
    },
    invalidUtf8: {
      summary: 'bytes that are not UTF-8',
      values: ['replace', 'unchecked'],
      role: 'decode',
      async observe(run) {
        const [first] = (await run(Buffer.from('data:\xff\n\n', 'latin1')))?.events ?? [];
        return first && 'frame' in first && bytesOf(toFrame(first.frame)).includes('\ufffd') ? 'replace' : 'unchecked';
      },
    },
    emptyData: { summary: 'an event whose data is empty', values: ['keep', 'drop'], role: 'decode' },
    bom: { summary: 'U+FEFF at the start of the stream', values: ['strip', 'keep'], role: 'decode' },
    id: { summary: 'how long an id lasts', values: ['persistent', 'per-event'], role: 'decode' },
    unfinished: { summary: 'an event without its blank line', values: ['drop', 'emit', 'error'], role: 'decode' },
  },
  model,
  generate,
  layout,
  wire,
  endless: () => Buffer.from('data: '),
  alphabet: () => ['data:a', '\n', '\r', 'data'].map((token) => Buffer.from(token)),
  probeOptions: [{ fields: 'all' }],
  probes: () =>
    [
      'data: a\n\ndata: b\n\ndata: c\n\n',
      'data:\n\ndata: a\n\n',
      '\ufeffdata: a\n\ndata: b\n\n',
      'id: 1\ndata: a\n\ndata: b\n\n',
      'data: a\n\ndata: b\n',
    ].map((text) => Buffer.from(text)),
  encoding: {
    model(messages) {
      if (messages.some((message) => !isUtf8(message) || message.length === 0)) return [UNSPECIFIED];
      const events: Expected[] = messages.map((message) => ({ frame: wire(message) }));
      // A CR cannot travel: an encoder breaks the line there, or refuses.
      return messages.some((message) => message.includes('\r'))
        ? [...events, { error: 'any', optional: true }]
        : events;
    },
    readBack,
    generate() {
      const text = fc.array(fc.constantFrom(...CHARACTERS, '\n', '\n', '\r', '\r\n'), { minLength: 1, maxLength: 5 });
      return fc.array(
        text.map((parts) => Buffer.from(joined(parts))),
        { maxLength: 3 },
      );
    },
  },
});
