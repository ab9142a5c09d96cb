//  Content-Length: 2␍␊   ␍␊   {}   →   "{}"
//  header fields         end  content
import { isUtf8 } from 'node:buffer';
import { join } from '../../core/bytes.ts';
import type { Expected, Format, Span, Traits } from '../../core/format.ts';
import { UNSPECIFIED } from '../framing/dialect.ts';
import { PLAUSIBLE_LENGTH, unfinishedFrame } from '../framing/prefixed.ts';
import { FAILS, tolerance } from '../tolerance.ts';
import { jsonMessages, messageStreams, wire } from './streams.ts';

export type ContentLengthOptions = Record<never, never>;

const END = '\r\n\r\n';
/** One of the two names that there are, a colon, a space and a value in ASCII. */
const FIELD = /^(Content-Length|Content-Type): ([!-~](?:[ -~]*[!-~])?)$/;
/** LSP has only UTF-8, and asks a receiver to answer any other charset with an error. */
const OTHER_CHARSET = /^Content-Type: .*charset=(?!"?utf-?8"?\s*(;|$))/im;
const LENGTH = /^(0|[1-9]\d{0,14})$/;

interface Message extends Span {
  /** `broken`: it has no length. `odd`: the protocol does not say what a receiver makes of it. */
  header: 'good' | 'broken' | 'odd';
  /** It has a field other than Content-Length. */
  hasOthers: boolean;
}

/** What a whole header says, without its empty line. */
function readHeader(text: string): Pick<Message, 'header' | 'hasOthers' | 'announced'> {
  const fields = text.split('\r\n').map((line) => FIELD.exec(line));
  const lengths = fields.filter((field) => field?.[1] === 'Content-Length');
  const hasOthers = fields.length > lengths.length;
  const [, , value = ''] = lengths[0] ?? [];
  if (fields.includes(null) || lengths.length > 1 || OTHER_CHARSET.test(text)) return { header: 'odd', hasOthers };
  if (LENGTH.test(value)) return { header: 'good', hasOthers, announced: Number(value) };
  return { header: /\d/.test(value) ? 'odd' : 'broken', hasOthers };
}

/** Whether more bytes could make a good header of this. */
function beginsWell(text: string): boolean {
  const names = ['Content-Length: ', 'Content-Type: '];
  const begun = text.slice(text.lastIndexOf('\n') + 1);
  const fields = names.flatMap((name) => (name.startsWith(begun) ? `${name.slice(begun.length)}1` : []));
  return [...fields, '', '\n']
    .flatMap((ending) => [text + ending, `${text + ending}\r\nContent-Length: 1`])
    .some((header) => readHeader(header.replace(/(\r\n){1,2}$/, '')).header === 'good');
}

/** Header fields are those of HTTP, so a sender may write their names in any case. */
const inUsualCase = (header: string): string =>
  header.replace(/^content-length:/gim, 'Content-Length:').replace(/^content-type:/gim, 'Content-Type:');

function messageAt(input: Buffer, start: number, anyCase: boolean): Message {
  const { length } = input;
  const rest = { start, bodyStart: length, bodyEnd: length, end: length, unfinished: true };
  const blank = input.indexOf(END, start);
  if (blank < 0) {
    const text = input.toString('latin1', start);
    const hasOthers = !'Content-Length: '.startsWith(text) && !/^Content-Length: \d+(\r(\n\r?)?)?$/.test(text);
    return { ...rest, header: beginsWell(text) ? 'good' : 'odd', hasOthers };
  }
  const text = input.toString('latin1', start, blank);
  const header = readHeader(anyCase ? inUsualCase(text) : text);
  const bodyStart = blank + END.length;
  const end = bodyStart + (header.announced ?? Number.POSITIVE_INFINITY);
  return end > length ? { ...rest, ...header, bodyStart } : { ...header, start, bodyStart, bodyEnd: end, end };
}

function messagesIn(input: Buffer, anyCase: boolean): Message[] {
  const messages: Message[] = [];
  for (let start = 0; start < input.length; start = messages[messages.length - 1].end)
    messages.push(messageAt(input, start, anyCase));
  return messages;
}

const layout = (input: Buffer): Message[] => messagesIn(input, false);

/** Whether parsing the content and printing it again gives the same text, as it must for a subject that parses. */
function isPlainJson(content: Buffer): boolean {
  try {
    const text = content.toString();
    return isUtf8(content) && text.startsWith('{') && JSON.stringify(JSON.parse(text)) === text;
  } catch {
    return false;
  }
}

function resultOf(input: Buffer, message: Message, traits: Traits): Expected[] {
  const { header, hasOthers, unfinished, announced = 0, bodyStart, end } = message;
  if (header === 'odd' || (hasOthers && traits.fields === 'length-only')) return [UNSPECIFIED];
  if (header === 'broken')
    return traits.noLength === 'reject'
      ? [{ error: 'any', why: 'a header gives no length' }, UNSPECIFIED]
      : [UNSPECIFIED];
  const content = input.subarray(bodyStart, end);
  // A decoder may reject a header at the first field that cannot be its length, or wait for the rest.
  if (unfinished)
    return unfinishedFrame(
      content,
      content,
      announced > PLAUSIBLE_LENGTH || (hasOthers && !announced),
      traits,
      announced,
    );
  return traits.content === 'json' && !isPlainJson(content) ? [UNSPECIFIED] : [{ frame: content, due: end }];
}

function model(input: Buffer, _options: ContentLengthOptions, traits: Traits): Expected[] {
  const events = layout(input).flatMap((message) => resultOf(input, message, traits));
  const open = events.indexOf(UNSPECIFIED);
  return open < 0 ? events : events.slice(0, open + 1);
}

/** An encoder may add a Content-Type, so its output is compared with each message under a plain header. */
function readBack(output: Buffer): Buffer | string {
  const messages = messagesIn(output, true);
  if (messages.some(({ header }) => header !== 'good'))
    return 'a header is not "Content-Length: N", with at most a Content-Type in UTF-8';
  if (messages.some(({ unfinished }) => unfinished)) return 'it ends inside a message';
  return Buffer.concat(messages.map(({ bodyStart, end }) => wire(output.subarray(bodyStart, end))));
}

export const contentLength: Format<ContentLengthOptions> = {
  name: 'content-length',
  summary: 'messages behind a Content-Length header, as in LSP and DAP',
  traits: {
    unfinished: { summary: 'an incomplete message at the end of input', values: ['drop', 'error'], role: 'decode' },
    content: {
      summary: 'content is passed on as bytes, or parsed as JSON and given as its text',
      values: ['bytes', 'json'],
      async observe(run) {
        const [first] = (await run(wire(Buffer.from('a'))))?.events ?? [];
        return first && 'frame' in first ? 'bytes' : 'json';
      },
    },
    fields: {
      summary: "LSP's header fields, or only DAP's one",
      values: ['any', 'length-only'],
      unprobed: ['length-only'],
      role: 'decode',
    },
    noLength: tolerance('a header without a length', ['Content-Type: a\r\n\r\n', 'Content-Length: x\r\n\r\n'], {
      reject: [FAILS, FAILS],
    }),
  },
  wire,
  layout,
  model,
  generate: (_options, traits) => messageStreams(traits),
  endless: () => Buffer.from(`Content-Length: ${2 ** 30}${END}`),
  alphabet: () =>
    ['Content-Length: ', '2', '\r\n', '\r', '{}', 'Content-Type: a\r\n'].map((token) => Buffer.from(token)),
  probes() {
    const plain = join(...['{}', '{"a":1}', '{"b":2}'].map((text) => wire(Buffer.from(text))));
    return [plain, plain.subarray(0, -1), plain.subarray(0, 28)];
  },
  encoding: {
    model: (messages, _options, traits) =>
      messages.map((message) =>
        traits.content === 'json' && !isPlainJson(message) ? UNSPECIFIED : { frame: wire(message) },
      ),
    readBack,
    generate: () => jsonMessages,
  },
};
