// Reads what a process writes. By hand and not by schema: there is a transcript for each of 100,000 cases.

import type { Role } from '../../core/case.ts';
import { count } from '../../core/difference.ts';
import { ERROR_CLASSES } from '../../core/format.ts';
import { at, isRecord, Problem, unknown, wanted } from '../../core/problem.ts';
import type { Event, Transcript } from '../../core/transcript.ts';
import type { CallOutcome } from '../buffer/contract.ts';

export const PROTOCOL = 1;

export interface Announced {
  id: string;
  roles: Role[];
  /** What is checked as for any subject: format, options, varies, traits, description. */
  fields: Record<string, unknown>;
  operations: unknown;
}

export interface Hello {
  name: string;
  version: string | undefined;
  subjects: Announced[];
}

function listAt(message: Record<string, unknown>, field: string, length?: number): unknown[] {
  const list = message[field];
  return at(field, () => {
    if (!Array.isArray(list)) throw wanted('a list', list);
    if (length !== undefined && list.length !== length) throw new Problem(`expected ${length}, got ${list.length}`);
    return list;
  });
}

function recordOf(value: unknown): Record<string, unknown> {
  if (!isRecord(value)) throw wanted('an object', value);
  return value;
}

function announced(written: unknown): Announced {
  const { id = '', roles = ['decode'], format, options, varies, traits, description, operations } = recordOf(written);
  if (typeof id !== 'string') throw new Problem(`id: ${wanted('a string', id).message}`);
  if (typeof format !== 'string') throw new Problem(`format: ${wanted("a format's name", format).message}`);
  const sides = listAt({ roles }, 'roles').map((role): Role => {
    if (role !== 'decode' && role !== 'encode') throw unknown('role', role, ['decode', 'encode']);
    return role;
  });
  return { id, roles: sides, fields: { format, options, varies, traits, description }, operations };
}

export function readHello(message: Record<string, unknown>): Hello {
  const { protocol, name, version } = message;
  if (protocol !== PROTOCOL)
    throw new Problem(`protocol: ${wanted(`${PROTOCOL}, the version that this framecheck speaks`, protocol).message}`);
  if (typeof name !== 'string' || !name) throw new Problem(`name: ${wanted('a name', name).message}`);
  if (version !== undefined && typeof version !== 'string')
    throw new Problem(`version: ${wanted('a string', version).message}`);
  const subjects = listAt(message, 'subjects').map((subject, index) =>
    at(`subjects[${index}]`, () => announced(subject)),
  );
  if (!subjects.length) throw new Problem('subjects: must not be empty');
  return { name, version, subjects };
}

function eventOf(written: unknown): Event {
  const { frame, error, message, crash, after } = recordOf(written);
  if (typeof after !== 'number' || !Number.isInteger(after) || after < 0)
    throw wanted('the index of a chunk in "after"', after);
  if ((frame === undefined) === (error === undefined)) throw new Problem('expected exactly one of "frame" and "error"');
  if (frame !== undefined) {
    const bytes = typeof frame === 'string' ? Buffer.from(frame, 'hex') : undefined;
    if (!bytes || bytes.length * 2 !== (frame as string).length) throw wanted('hex in "frame"', frame);
    return { frame: bytes, after };
  }
  const classes = [...ERROR_CLASSES, 'any'] as const;
  const errorClass = classes.find((name) => name === error);
  if (!errorClass) throw unknown('error class', error, classes);
  const text = typeof message === 'string' ? message.slice(0, 300) : errorClass;
  return crash
    ? { error: errorClass, message: text, after, crash: true, site: /^[\w.$]*/.exec(text)?.[0] }
    : { error: errorClass, message: text, after };
}

function transcriptOf(written: unknown, audited: boolean): Transcript {
  const message = recordOf(written);
  const { live = 0, misuse, untimed, nanos } = message;
  const transcript: Transcript = {
    events: listAt(message, 'events').map(eventOf),
    lossy: untimed === true,
    untimed: untimed === true,
  };
  if (nanos !== undefined) {
    if (typeof nanos !== 'number' || nanos < 0) throw wanted('nanoseconds in "nanos"', nanos);
    transcript.nanos = nanos;
  }
  if (typeof live !== 'number') throw wanted('a count in "live"', live);
  if (misuse === 'over-release' || misuse === 'use-after-release') {
    transcript.fault = {
      kind: misuse,
      summary: misuse === 'over-release' ? 'released a buffer once too often' : 'used a buffer after its last release',
    };
  } else if (misuse !== undefined) {
    throw unknown('misuse', misuse, ['over-release', 'use-after-release']);
  } else if (audited && live > 0) {
    transcript.fault = { kind: 'leak', summary: `never released ${count(live, 'buffer')}` };
  }
  return transcript;
}

/** `audited` says, for each case, whether a buffer left alive is to be reported. */
export function readTranscripts(message: Record<string, unknown>, audited: readonly boolean[]): Transcript[] {
  return listAt(message, 'transcripts', audited.length).map((written, index) =>
    at(`transcripts[${index}]`, () => transcriptOf(written, audited[index])),
  );
}

export function readOutcomes(message: Record<string, unknown>, lengths: readonly number[]): CallOutcome[][] {
  return listAt(message, 'outcomes', lengths.length).map((calls, index) =>
    listAt({ [`outcomes[${index}]`]: calls }, `outcomes[${index}]`, lengths[index]).map((outcome) => {
      if (isRecord(outcome) && ('value' in outcome ? !('error' in outcome) : typeof outcome.error === 'string'))
        return outcome as CallOutcome;
      throw new Problem(`outcomes[${index}]: ${wanted('{ value } or { error }', outcome).message}`);
    }),
  );
}
