//  *2␍␊    $2␍␊hi␍␊      :7␍␊      →   ['list', ['string', "hi"], ['number', 7]]
//  array   bulk string   integer
import type { Expected, Format, Span, Traits } from '../../core/format.ts';
import { valueIn } from '../../core/frame.ts';
import { UNSPECIFIED } from '../framing/dialect.ts';
import { messageLists } from '../framing/streams.ts';
import { choice } from '../option-kinds.ts';
import { FAILS, tolerance } from '../tolerance.ts';
import { isType, Reader, Stop } from './reader.ts';
import { command, valueStreams } from './streams.ts';

export interface RespOptions {
  version: 2 | 3;
}

/** The specification does not say whether a connection that ends inside a value is reported. */
const MAY_REPORT: Expected = { error: 'any', optional: true };
/** The first integer that a double cannot hold. */
const WIDE = '9007199254740993';

/** The result of the value at `start`, and its end if another may follow. */
function valueAt(input: Buffer, start: number, version: 2 | 3, traits: Traits): { events: Expected[]; end?: number } {
  // A parser may wait for the end of the line before it looks at the type.
  if (!isType(input[start], 3) && traits.unknownType === 'reject' && input.includes('\r\n', start))
    return { events: [{ error: 'any', why: 'a value starts with no known type' }, UNSPECIFIED] };
  const reader = new Reader(input, start, version);
  try {
    const frame = reader.value();
    if (reader.wide && traits.integers === 'safe') return { events: [UNSPECIFIED] };
    if (reader.at > input.length) return { events: [{ frame, optional: true }, MAY_REPORT] };
    return { events: [{ frame, due: reader.at }], end: reader.at };
  } catch (stop) {
    if (!(stop instanceof Stop)) throw stop;
    return { events: [stop.cause === 'unfinished' ? MAY_REPORT : UNSPECIFIED] };
  }
}

function scan(input: Buffer, { version }: RespOptions, traits: Traits): (Span & { events: Expected[] })[] {
  const spans = [];
  for (let start = 0; start < input.length; ) {
    const { events, end: whole } = valueAt(input, start, version, traits);
    const end = whole ?? input.length;
    const bodyEnd = whole ? end - 2 : end;
    spans.push({ start, bodyStart: start + 1, bodyEnd, end, unfinished: !whole, events });
    start = end;
  }
  return spans;
}

export const resp: Format<RespOptions> = {
  name: 'resp',
  summary: 'values of the Redis serialization protocol',
  options: { version: choice<2 | 3>([2, 3], 2, 'RESP2 or RESP3') },
  traits: {
    integers: {
      summary: 'integers have 64 bits, or only those of a double',
      values: ['int64', 'safe'],
      role: 'decode',
      async observe(run) {
        const [first] = (await run(Buffer.from(`:${WIDE}\r\n`)))?.events ?? [];
        return first && 'frame' in first && String(valueIn(first.frame)).includes(WIDE) ? 'int64' : 'safe';
      },
    },
    unknownType: tolerance('a value that starts with no known type', ['?\r\n', 'a\r\n', '\r\n'], {
      reject: [FAILS, FAILS, FAILS],
    }),
  },
  wire: command,
  layout: scan,
  model: (input, options, traits) => scan(input, options, traits).flatMap(({ events }) => events),
  generate: ({ version }, traits) => valueStreams(version, traits),
  endless: () => Buffer.from(`$${2 ** 28}\r\n`),
  alphabet: () => ['*1\r\n', '*2\r\n', '$1\r\n', ':1', '+', '\r\n'].map((token) => Buffer.from(token)),
  probes: () => [Buffer.from('+a\r\n:1\r\n$1\r\nb\r\n')],
  encoding: {
    model: (messages) => messages.map((message) => ({ frame: command(message) })),
    generate: () => messageLists([9, 99, 999]),
  },
};
