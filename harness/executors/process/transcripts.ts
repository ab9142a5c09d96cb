// Reads a process's account of each case.

import { basename, relative } from 'node:path';
import { count } from '../../core/difference.ts';
import type { Frame } from '../../core/frame.ts';
import { isStructured } from '../../core/frame.ts';
import { at, isRecord, Problem, unknown, wanted } from '../../core/problem.ts';
import { fromJson } from '../../core/snapshot.ts';
import type { Event, Fault, Stacks, Transcript } from '../../core/transcript.ts';
import { ERROR_CLASSES } from '../../core/transcript.ts';
import { isOwnFile } from '../../coverage/own-code.ts';
import { nameOfLine } from '../../coverage/source-text.ts';
import type { Place } from '../../coverage/stacks.ts';
import { changedFrame } from './changed-frames.ts';
import { bytesIn } from './compact.ts';
import { countedFrame } from './counted.ts';
import { countOf, listAt, type Message, recordOf, textOf } from './fields.ts';

/** The absolute path of a source file that a process names, or nothing if it is not to be found. */
export type Locate = (file: string) => string | undefined;

const UNCOUNTED =
  'its process does not report "live", so no buffer was counted. If it has none to count, put "audits": false in its first line';

/** What the subject and its process have said of themselves. */
export interface Declared {
  ignore?: readonly string[];
  /** Its output is one stream, however it is divided. */
  joined?: boolean;
  /** It has no buffers to count. */
  uncounted?: boolean;
}

const MISUSES: Record<string, Fault> = {
  'over-release': { kind: 'over-release', summary: 'released a buffer once too often' },
  'use-after-release': { kind: 'use-after-release', summary: 'used a buffer after its last release' },
};

type Origin = Pick<Fault, 'site' | 'places'>;

const FAULTS: Record<string, (message: string, origin: Origin) => Fault> = {
  memory: (summary, origin) => ({ kind: 'memory', summary, ...origin }),
  overflow: (_, { places }) => ({
    kind: 'crash',
    summary: 'overflowed the stack',
    site: 'stack',
    unsteady: true,
    places,
  }),
  unmade: (message, origin) => ({
    kind: 'crash',
    summary: `could not be made: ${message}`,
    site: 'factory',
    ...origin,
    inFactory: true,
  }),
};

function choice<T>(table: Record<string, T>, what: string, name: unknown): T {
  if (typeof name !== 'string' || !Object.hasOwn(table, name)) throw unknown(what, name, Object.keys(table));
  return table[name];
}

/** The calls of a stack. `own` are those in the subject's source. */
function callsIn(message: Message, field: string, locate: Locate): { all: Place[]; own: Place[] } {
  const own: Place[] = [];
  const all = (message[field] === undefined ? [] : listAt(message, field)).slice(0, 32).map((written) => {
    const { file, line, fn } = recordOf(written);
    const name = textOf(file, `a path as the "file" of a call in "${field}"`);
    const found = locate(name);
    const place = { file: found ?? name, line: countOf(line, 'a number in "line"'), ...(fn ? { fn: String(fn) } : {}) };
    if (found && isOwnFile(found)) own.push(place);
    return place;
  });
  return { all, own };
}

function originIn(message: Message, locate: Locate): Origin {
  const { all, own } = callsIn(message, 'stack', locate);
  if (!all.length) return {};
  return { site: [...new Set([all[0], own[0] ?? all[0]])].map(nameOfLine).join(' < '), places: own.slice(0, 3) };
}

/** The innermost call of a stack in words, if it is in a library, for which there is no source to show. */
function libraryCallIn(message: Message, locate: Locate): { thrownAt?: string } {
  const { all, own } = callsIn(message, 'stack', locate);
  if (!all.length || all[0] === own[0]) return {};
  const { file, line, fn } = all[0];
  const type = recordOf(listAt(message, 'stack')[0]).class;
  return { thrownAt: `${[type, fn].filter(Boolean).join('.')}(${type ? basename(file) : file}:${line})` };
}

function stacksIn({ stacks }: Message, locate: Locate): Stacks | undefined {
  if (stacks === undefined) return undefined;
  const [allocated, lastAccess, misused] = ['allocated', 'lastAccess', 'misused'].map((field) => {
    const { all, own } = at('stacks', () => callsIn(recordOf(stacks), field, locate));
    return (own.length ? own : all)
      .slice(0, 8)
      .map(({ file, line, fn }) => `${relative('', file)}:${line}${fn ? ` (${fn})` : ''}`);
  });
  return {
    allocated: allocated.length ? allocated : ['outside its own code, as a chunk of input or to hold some'],
    lastAccess,
    misused: misused.length ? misused : undefined,
  };
}

function frameOf(value: unknown): Frame {
  if (typeof value === 'string') return value;
  if (isRecord(value) && '$hex' in value) return bytesIn(value.$hex, '$hex');
  const frame = fromJson(value);
  const opaque = frame.$json.includes('$opaque') && /[{,]"\$opaque":"([^"]*)/.exec(frame.$json)?.[1];
  return opaque ? { ...frame, opaque: `it holds ${opaque}` } : frame;
}

function eventOf(written: unknown, locate: Locate): Event {
  const event = recordOf(written);
  const { frame, value, error, message, crash } = event;
  const after = countOf(event.after, 'the index of a chunk in "after"');
  if (Number(frame !== undefined) + Number(value !== undefined) + Number(error !== undefined) !== 1)
    throw new Problem('expected exactly one of "frame", "value" and "error"');
  if (frame !== undefined) return { frame: bytesIn(frame, 'frame'), after };
  if (value !== undefined) return { frame: frameOf(value), after };
  const classes = [...ERROR_CLASSES, 'any'] as const;
  const errorClass = classes.find((name) => name === error);
  if (!errorClass) throw unknown('error class', error, classes);
  const text = typeof message === 'string' ? message.slice(0, 300) : errorClass;
  return crash
    ? {
        error: errorClass,
        message: text,
        after,
        crash: true,
        site: /^[\w.$]*/.exec(text)?.[0],
        ...originIn(event, locate),
        ...libraryCallIn(event, locate),
      }
    : { error: errorClass, message: text, after };
}

function faultOf(message: Message, audited: boolean, locate: Locate, { ignore = [] }: Declared): Fault | undefined {
  const { live = 0, misuse, fault } = message;
  if (typeof live !== 'number') throw wanted('a count in "live"', live);
  if (fault !== undefined) {
    const grave = at('fault', () => recordOf(fault));
    return choice(FAULTS, 'fault', grave.kind)(String(grave.message ?? '').slice(0, 300), originIn(grave, locate));
  }
  if (misuse === 'changed-frame') return changedFrame(message, ignore);
  if (misuse !== undefined) return { ...choice(MISUSES, 'misuse', misuse), stacks: stacksIn(message, locate) };
  if (!audited || !live) return undefined;
  return { kind: 'leak', summary: `never released ${count(live, 'buffer')}`, stacks: stacksIn(message, locate) };
}

/** `audited`: a buffer left alive is to be reported. */
export function transcriptOf(message: Message, audited: boolean, locate: Locate, declared: Declared = {}): Transcript {
  const { untimed, nanos } = message;
  const events = listAt(message, 'events').map((event) => eventOf(event, locate));
  const transcript: Transcript = { events, lossy: untimed === true, untimed: untimed === true };
  if (message.counted !== undefined) {
    events.unshift(countedFrame(message.counted, declared.joined === true));
    transcript.untimed = true;
  }
  if (message.replies !== undefined)
    transcript.replies = listAt(message, 'replies').map((written) => {
      const reply = at('replies', () => eventOf(written, locate));
      if ('error' in reply) throw new Problem('replies: expected "frame" or "value". An error belongs in "events"');
      return reply;
    });
  if (message.unfit !== undefined)
    return { ...transcript, unfit: true, untested: textOf(message.unfit, 'a reason in "unfit"') };
  if (nanos !== undefined) {
    if (typeof nanos !== 'number' || nanos < 0) throw wanted('nanoseconds in "nanos"', nanos);
    transcript.nanos = nanos;
  }
  for (const event of events)
    if ('frame' in event && isStructured(event.frame)) transcript.opaque ??= event.frame.opaque;
  const fault = faultOf(message, audited, locate, declared);
  if (fault) transcript.fault = fault;
  else if (audited && message.live === undefined) transcript.untested = declared.uncounted ? '' : UNCOUNTED;
  return transcript;
}
