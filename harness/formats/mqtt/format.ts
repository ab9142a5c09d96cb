//  30           05                 00 01 61   68 69     →   ['publish', 0, 0, "a", "hi"]
//  type, flags  remaining length   topic      payload
import { fromHex, join } from '../../core/bytes.ts';
import type { Expected, Format, Span, Traits } from '../../core/format.ts';
import { UNSPECIFIED } from '../framing/dialect.ts';
import { messageLists } from '../framing/streams.ts';
import { choice, maxLength } from '../option-kinds.ts';
import { FAILS, tolerance } from '../tolerance.ts';
import { type Level, NAMES, packetOf, variableInteger } from './body.ts';
import { packetStreams, published } from './streams.ts';

export interface MqttOptions {
  /** The protocol level: 4 for MQTT 3.1.1, or 5. */
  level: 4 | 5;
  /** The largest remaining length. */
  maxLength: number | undefined;
}

interface Framed extends Span {
  /** Its length has more bytes than it needs. */
  padded?: boolean;
}

/** A parser may find fault with the part of a packet that came, or with the end of input there. */
const MAY_REPORT: Expected = { error: 'any', optional: true };

function layout(input: Buffer): Framed[] {
  const spans: Framed[] = [];
  for (let start = 0; start < input.length; start = spans[spans.length - 1].end) {
    const { value: announced, end: bodyStart, padded } = variableInteger(input, start + 1);
    const unfinished = announced === undefined || bodyStart + announced > input.length;
    const end = unfinished ? input.length : bodyStart + announced;
    spans.push({ start, bodyStart, bodyEnd: end, end, unfinished, announced, padded });
  }
  return spans;
}

/** The rule that a packet's first byte breaks, and the trait that says whether the subject checks it. */
function breachOf(first: number, level: Level): { trait: string; why: string } | undefined {
  const [name, flags] = [NAMES[first >> 4], first & 0x0f];
  if (!name || (name === 'auth' && level === 4)) return { trait: 'reservedType', why: 'the packet type is reserved' };
  if (name === 'publish') return (flags & 6) === 6 ? { trait: 'badFlags', why: 'both QoS bits are set' } : undefined;
  const required = ['pubrel', 'subscribe', 'unsubscribe'].includes(name) ? 2 : 0;
  return flags === required ? undefined : { trait: 'badFlags', why: 'the reserved flags are wrong' };
}

function resultOf(input: Buffer, span: Framed, options: MqttOptions, traits: Traits): Expected[] {
  const { start, bodyStart, end, announced, unfinished, padded } = span;
  const { level, maxLength: limit = Number.POSITIVE_INFINITY } = options;
  const breach = breachOf(input[start], level);
  if (padded || (breach && traits[breach.trait] !== 'reject')) return [UNSPECIFIED];
  if (announced === undefined && bodyStart < input.length)
    return [{ error: 'any', why: 'the remaining length has over four bytes' }, UNSPECIFIED];
  if (unfinished) return [MAY_REPORT];
  if (breach) return [{ error: 'any', why: breach.why }, UNSPECIFIED];
  const frame = packetOf(input[start], input.subarray(bodyStart, end), level);
  if (!frame) return [UNSPECIFIED];
  const size = end - (traits.limit === 'packet' ? start : bodyStart);
  return size > limit ? [{ error: 'too-long' }, UNSPECIFIED] : [{ frame, due: end }];
}

function model(input: Buffer, options: MqttOptions, traits: Traits): Expected[] {
  const events = layout(input).flatMap((span) => resultOf(input, span, options, traits));
  const open = events.indexOf(UNSPECIFIED);
  return open < 0 ? events : events.slice(0, open + 1);
}

export const mqtt: Format<MqttOptions> = {
  name: 'mqtt',
  summary: 'the control packets of MQTT 3.1.1 and 5',
  options: {
    level: choice<Level>([4, 5], 4, 'the protocol level: 4 for MQTT 3.1.1, or 5'),
    maxLength: { ...maxLength('the largest remaining length'), role: 'decode' },
  },
  traits: {
    badFlags: tolerance('wrong flags in the fixed header', ['\xc1\0', '\x60\x02\0\x01'], { reject: [FAILS, FAILS] }),
    reservedType: tolerance('a packet of a reserved type', ['\0\0'], { reject: [FAILS] }),
    limit: {
      summary: 'what maxLength counts',
      values: ['remaining', 'packet'],
      role: 'decode',
      async observe(run) {
        const transcript = await run(fromHex('40020001'), { maxLength: 3 });
        return transcript && (transcript.events.some((event) => 'frame' in event) ? 'remaining' : 'packet');
      },
    },
  },
  wire: (message, { level }) => published(message, level),
  layout,
  model,
  generate: (options) => packetStreams(options.level, options.maxLength),
  endless: ({ level }) => fromHex(`30ffffff7f000161${level === 5 ? '00' : ''}`),
  alphabet: () => ['c0', '4002', '3004000161', '00', '01', '80'].map(fromHex),
  probes: ({ level }) => [join(...['a', 'b', 'c'].map((text) => published(Buffer.from(text), level)))],
  encoding: {
    model: (messages, { level }) => messages.map((message) => ({ frame: published(message, level) })),
    generate: () => messageLists([123, 124, 16_379, 16_380]),
  },
};
