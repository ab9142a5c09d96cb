// Valid streams of the text protocols, written from their specifications. No subject has them as samples.
import { join } from '../../../harness/core/bytes.ts';

export const SIZES: readonly number[] = [0, 1, 2, 9, 10, 31, 32, 99, 100, 125, 126, 127, 128, 255, 256, 1000];
export const LARGE_SIZES: readonly number[] = [16_383, 16_384, 65_535, 65_536];
export const WORDS: readonly string[] = ['a', 'Hello, World', ' padded ', 'naïve €5 😀', 'x=1;y:2'];

export const filler = (size: number): string =>
  'abcdefghijklmnopqrstuvwxyz0123456789'.repeat(size / 36 + 1).slice(0, size);

/** Each message alone, each before another, and the short ones all together. */
export function streamsOf(messages: readonly (string | Uint8Array)[], opening: string | Uint8Array = ''): Buffer[] {
  const short = messages.filter(({ length }) => length < 80);
  return [
    ...messages.map((message) => join(opening, message)),
    ...messages.map((message, index) => join(opening, message, short[(7 * index + 3) % short.length])),
    join(opening, ...short),
  ];
}

/** RESP2. */
export function redisStreams(): Buffer[] {
  const bulk = (text: string): string => `$${Buffer.byteLength(text)}\r\n${text}\r\n`;
  const array = (items: readonly string[]): string => `*${items.length}\r\n${items.join('')}`;
  const scalars = [
    ...['', ...WORDS].flatMap((word) => [`+${word}\r\n`, `-ERR ${word}\r\n`, bulk(word)]),
    ...[0, 1, -1, 9, 10, -128, 1234567890, 2 ** 32, 2 ** 53 - 1, 1 - 2 ** 53].map((number) => `:${number}\r\n`),
    bulk('two\r\nlines'),
    '$-1\r\n',
    '*-1\r\n',
    '*0\r\n',
  ];
  return streamsOf([
    ...scalars,
    ...[...SIZES, ...LARGE_SIZES].map((size) => bulk(filler(size))),
    ...scalars.map((item, index) => array([item, array([scalars[(index + 5) % scalars.length], array([item])]), item])),
    array(scalars),
  ]);
}

/** RFC 1459, with the message tags of IRCv3. */
export function ircStreams(): Buffer[] {
  const tags = ['', '@a ', '@a=b ', '@k=;+example.com/x=y\\sz;flag ', '@time=2020-01-02T03:04:05.678Z '];
  const prefixes = ['', ':irc.example.com ', ':n!u@h ', ':n   '];
  const commands = [
    'AWAY',
    '005 a',
    'MODE #c +o  n',
    'TOPIC   #c :',
    'PRIVMSG a:b ::-) é  x ',
    'QUIT :bye',
    'JOIN #a,#b ',
  ];
  return streamsOf([
    ...tags.flatMap((tag) => prefixes.flatMap((prefix) => commands.map((rest) => `${tag}${prefix}${rest}\r\n`))),
    `CMD ${[...filler(14)].join(' ')} :${filler(400)}\r\n`,
  ]);
}

/** STOMP 1.2. */
export function stompStreams(): Buffer[] {
  const headers = [
    [],
    ['a:b'],
    ['k:', 'k:again'],
    ['id:x\\cy\\n', 'note: é € '],
    ['time:12:30', `long:${filler(300)}`],
  ];
  const frames = ['\n', '\r\n'].flatMap((eol) => {
    const frame = (command: string, lines: readonly string[], body: string): string =>
      `${[command, ...lines, ''].join(eol)}${eol}${body}\0`;
    const counted = (lines: readonly string[], body: string): string =>
      frame('MESSAGE', [...lines, `content-length:${Buffer.byteLength(body)}`], body);
    return [
      eol,
      ...['CONNECTED', 'RECEIPT'].flatMap((command) => headers.map((lines) => frame(command, lines, ''))),
      ...[...WORDS, 'a\r\n\r\nb'].map((body, index) => frame('ERROR', headers[index % headers.length], body)),
      ...['\0', 'a\0b\0', '\n', ...WORDS].map((body, index) => counted(headers[index % headers.length], body)),
      ...SIZES.map((size) => counted([], filler(size))),
      frame('MESSAGE', ['content-length:2', 'content-length:1'], 'a\0'),
    ];
  });
  return streamsOf(frames);
}

/** RFC 4180, also with the line ends of other systems. */
export function csvStreams(): Buffer[] {
  const fields = [
    '',
    '""',
    'a',
    ' b ',
    '12.5',
    'é€😀',
    '#c',
    '\\',
    '\t',
    '"a,b"',
    '""""',
    '"x""y"',
    '"1\r\n2"',
    '"\n"',
    '" q "',
  ];
  const all = [...fields, filler(19), filler(21), filler(300), `"${filler(5000)}"`];
  return ['\r\n', '\n', '\r'].flatMap((eol) =>
    all.flatMap((field, index) =>
      [1, 3].flatMap((width) => {
        const row = (step: number): string =>
          Array.from({ length: width }, (_, column) =>
            column === step % width ? field : fields[(index + 3 * step + column) % fields.length],
          ).join(',');
        return [join(row(0), eol, row(1), eol, row(2), index % 2 ? eol : ''), join(row(2), index % 2 ? '' : eol)];
      }),
    ),
  );
}
