import { isUtf8 } from 'node:buffer';
import { IMPLAUSIBLE } from '../../core/expectation.ts';
import type { Expected, Traits } from '../../core/format.ts';
import { UNSPECIFIED } from '../framing/dialect.ts';
import { PLAUSIBLE_LENGTH } from '../framing/prefixed.ts';
import type { WireFrame } from './frames.ts';
import {
  BINARY,
  CLOSE,
  CONTINUATION,
  closeBody,
  framesIn,
  LONGEST_CONTROL,
  messageOf,
  PING,
  PONG,
  TEXT,
} from './frames.ts';

export interface WebSocketOptions {
  /** Frames go from a client to a server: a decoder is the server's, and an encoder is the client's. */
  masked: boolean;
  /** The longest message: the payload of all its fragments. */
  maxLength: number | undefined;
  /** The most frames in one message, empty ones included. */
  maxFragments: number | undefined;
}

/** The fragments of a data message so far. */
interface Pending {
  opcode: number;
  payloads: Buffer[];
  announced: number;
}

type Rejection = Extract<Expected, { error: unknown }>;

const OPCODES = [CONTINUATION, TEXT, BINARY, CLOSE, PING, PONG];

/** The rule that a frame's header breaks. */
function breachOf(frame: WireFrame, inMessage: boolean, masked: boolean): string | undefined {
  const { opcode } = frame;
  if (frame.reserved) return 'a reserved bit is set';
  if (!OPCODES.includes(opcode)) return 'an opcode is reserved';
  if (frame.masked === !masked) return masked ? "a client's frame is not masked" : "a server's frame is masked";
  if (opcode >= CLOSE && !frame.fin) return 'a control frame is fragmented';
  if (opcode >= CLOSE) return frame.announced > LONGEST_CONTROL ? 'a control frame has over 125 bytes' : undefined;
  if (opcode === CONTINUATION) return inMessage ? undefined : 'a continuation frame has nothing to continue';
  return inMessage ? 'a message begins inside another' : undefined;
}

/** Whether more bytes could make UTF-8 of these. */
function beginsUtf8(bytes: Buffer): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: true });
    return true;
  } catch {
    return false;
  }
}

/** Why a message cannot be delivered, whatever follows. A receiver may say so at once, or when the message ends. */
function rejectionOf(message: Pending, complete: boolean, options: WebSocketOptions): Rejection | undefined {
  const { maxLength = Number.POSITIVE_INFINITY, maxFragments = Number.POSITIVE_INFINITY } = options;
  const long = message.announced > maxLength;
  const many = message.payloads.length > maxFragments;
  if (message.opcode === TEXT && !(complete ? isUtf8 : beginsUtf8)(Buffer.concat(message.payloads)))
    return { error: long || many ? 'any' : 'corrupt', why: 'a text message is not UTF-8' };
  if (long) return { error: 'too-long' };
  return many ? { error: 'too-long', why: 'a message has too many fragments' } : undefined;
}

/** Whether §7.4 lets a Close frame carry the code. It is silent on those that it leaves to later specifications. */
export function isSendable(code: number): boolean | undefined {
  if (code < 1000 || [1005, 1006, 1015].includes(code)) return false;
  return (code <= 1011 && code !== 1004) || (code >= 3000 && code <= 4999) ? true : undefined;
}

function closeResult({ payload, end }: WireFrame, traits: Traits): Expected {
  const close = (body: Buffer): Expected => ({ frame: messageOf(CLOSE, body), due: end });
  if (payload.length === 0) return close(traits.emptyClose === 'close-1000' ? closeBody(1000) : payload);
  const reason = payload.subarray(2);
  const sendable = payload.length > 1 && isSendable(payload.readUInt16BE());
  const readable = isUtf8(reason);
  if (readable && sendable) return close(payload);
  if (sendable === undefined || (!sendable && traits.badClose === 'unchecked')) return UNSPECIFIED;
  if (traits.badClose === 'close-1002') return close(closeBody(1002, readable ? reason : ''));
  return { error: 'corrupt', why: readable ? 'a Close frame has no valid code' : 'a close reason is not UTF-8' };
}

function controlResult(frame: WireFrame, traits: Traits): Expected {
  if (frame.opcode === CLOSE) return closeResult(frame, traits);
  const payload = traits.pingData === 'text' ? Buffer.from(frame.payload.toString()) : frame.payload;
  return { frame: messageOf(frame.opcode, payload), due: frame.end };
}

export function model(input: Buffer, options: WebSocketOptions, traits: Traits): Expected[] {
  const { masked, maxLength = Number.POSITIVE_INFINITY } = options;
  const events: Expected[] = [];
  const failing = (rejection: Rejection): Expected[] => [...events, rejection, UNSPECIFIED];
  let message: Pending | undefined;
  for (const frame of framesIn(input)) {
    const { opcode, announced } = frame;
    const size = (message?.announced ?? 0) + announced;
    if (frame.unfinished)
      return [...events, { error: 'any', optional: true, why: size > PLAUSIBLE_LENGTH ? IMPLAUSIBLE : undefined }];
    const why = breachOf(frame, message !== undefined, masked);
    // A frame that breaks one rule may pass a limit too, and either may be noticed first.
    const limited = size > maxLength || options.maxFragments !== undefined;
    if (why) return failing({ error: limited ? 'any' : 'corrupt', why });
    const overByHeader = traits.limit === 'frame' && size <= maxLength && frame.end - frame.start > maxLength;
    if (frame.padded || overByHeader) return [...events, UNSPECIFIED];
    if (opcode >= CLOSE) {
      if (size > maxLength || (message && rejectionOf(message, false, options))) return [...events, UNSPECIFIED];
      const event = controlResult(frame, traits);
      if ('error' in event) return failing(event);
      events.push(event);
      if (event === UNSPECIFIED) return events;
      if (opcode === CLOSE) return frame.end < input.length || message ? [...events, UNSPECIFIED] : events;
      continue;
    }
    message ??= { opcode, payloads: [], announced: 0 };
    message.payloads.push(frame.payload);
    message.announced = size;
    if (!frame.fin) continue;
    const rejection = rejectionOf(message, true, options);
    if (rejection) return failing(rejection);
    events.push({ frame: messageOf(message.opcode, Buffer.concat(message.payloads)), due: frame.end });
    message = undefined;
  }
  return message ? [...events, { error: 'any', optional: true }] : events;
}
