//  01 03 Hel   89 00   80 02 lo   →   09,  01 "Hello"
//  text, begun  ping   the rest       each message behind its opcode
import { isUtf8 } from 'node:buffer';
import { join } from '../../core/bytes.ts';
import type { Expected, Format, Observer, TraitSpec } from '../../core/format.ts';
import { UNSPECIFIED } from '../framing/dialect.ts';
import { flag, integer, maxLength } from '../option-kinds.ts';
import { FAILS, outcomeOf } from '../tolerance.ts';
import {
  BINARY,
  CLOSE,
  closeBody,
  FIN,
  frameOf,
  framesIn,
  headerOf,
  keyFor,
  LONGEST_CONTROL,
  PING,
  PONG,
  TEXT,
} from './frames.ts';
import { isSendable, model, type WebSocketOptions } from './model.ts';
import { frameStreams, messageLists } from './streams.ts';

const whole = (opcode: number, payload: Buffer | string, masked: boolean): Buffer =>
  frameOf(FIN | opcode, Buffer.from(payload), keyFor(masked));

/** A trait that one control frame shows. `outcomes` are in Latin-1, and any other one gives the value `otherwise`. */
function shownBy(
  summary: string,
  [opcode, payload]: [number, Buffer],
  outcomes: Record<string, string | null>,
  otherwise = Object.keys(outcomes)[0],
): TraitSpec<WebSocketOptions> {
  return {
    summary,
    values: [...new Set([...Object.keys(outcomes), otherwise])],
    role: 'decode',
    async observe(run: Observer<WebSocketOptions>, { masked }) {
      const seen = await outcomeOf(run, whole(opcode, payload, masked).toString('latin1'));
      return Object.keys(outcomes).find((value) => outcomes[value] === seen) ?? otherwise;
    },
  };
}

/** Whether an endpoint may send the message. A Close with no code is left out, as a library may supply one. */
function maySend(opcode: number, payload: Buffer): boolean {
  if (opcode === TEXT) return isUtf8(payload);
  if (opcode === BINARY) return true;
  if (payload.length > LONGEST_CONTROL) return false;
  if (opcode !== CLOSE) return opcode === PING || opcode === PONG;
  return payload.length > 1 && isSendable(payload.readUInt16BE()) === true && isUtf8(payload.subarray(2));
}

function encoded(messages: readonly Buffer[], { masked }: WebSocketOptions): Expected[] {
  return messages.map((message, index) =>
    maySend(message[0], message.subarray(1)) && messages[index - 1]?.[0] !== CLOSE
      ? { frame: whole(message[0], message.subarray(1), masked) }
      : UNSPECIFIED,
  );
}

/** An encoder chooses its fragments and its keys, so its output is compared with whole messages under one key. */
function readBack(output: Buffer, { masked }: WebSocketOptions): Buffer | string {
  const frames = framesIn(output);
  if (frames.some(({ unfinished }) => unfinished)) return 'it ends inside a frame';
  if (frames.some(({ padded }) => padded)) return 'a length is not written in the fewest bytes';
  const rewired: Buffer[] = [];
  for (const event of model(output, { masked, maxLength: undefined, maxFragments: undefined }, {})) {
    if ('error' in event) return event.why ?? 'it ends inside a message';
    if ('frame' in event && Buffer.isBuffer(event.frame))
      rewired.push(whole(event.frame[0], event.frame.subarray(1), masked));
  }
  return Buffer.concat(rewired);
}

export const websocket: Format<WebSocketOptions> = {
  name: 'websocket',
  summary: 'the messages of a WebSocket connection, after its handshake',
  options: {
    masked: flag(false, 'frames go from a client to a server'),
    maxLength: { ...maxLength('the longest message: the payload of all its fragments'), role: 'decode' },
    maxFragments: {
      ...integer(1, [undefined, undefined, 1, 2, 3, 8], 'the most frames in one message'),
      role: 'decode',
    },
  },
  traits: {
    badClose: shownBy(
      'a Close frame whose code may not be sent',
      [CLOSE, closeBody(999)],
      { reject: FAILS, 'close-1002': '\x08\x03\xea' },
      'unchecked',
    ),
    emptyClose: shownBy('a Close frame with no code', [CLOSE, Buffer.of()], {
      keep: '\x08',
      'close-1000': '\x08\x03\xe8',
    }),
    limit: {
      summary: "whether a frame's header may count towards maxLength",
      values: ['payload', 'frame'],
      unprobed: ['frame'],
      role: 'decode',
    },
    pingData: shownBy('the payload of a Ping or a Pong', [PING, Buffer.of(0xff)], {
      bytes: '\x09\xff',
      text: '\x09\xef\xbf\xbd',
    }),
  },
  wire: (message, { masked }) => whole(BINARY, message, masked),
  layout: framesIn,
  model,
  generate: frameStreams,
  endless: ({ masked }) => headerOf(FIN | BINARY, 2 ** 30, keyFor(masked)),
  alphabet: ({ masked }) => [
    frameOf(TEXT, Buffer.of(0xc3), keyFor(masked)),
    frameOf(FIN, Buffer.of(0xa9), keyFor(masked)),
    ...[0, FIN, FIN | BINARY, FIN | PONG].map((first) => frameOf(first, Buffer.of(), keyFor(masked))),
  ],
  probes: ({ masked }) => [join(...['a', 'b', 'c'].map((letter) => whole(TEXT, letter, masked)))],
  encoding: { model: encoded, readBack, generate: () => messageLists },
};
