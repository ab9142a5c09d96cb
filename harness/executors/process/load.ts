import { dirname, resolve } from 'node:path';
import { A_LIST, A_NAME, A_STRING, checkFields, type FieldRule } from '../../core/fields.ts';
import { at, isRecord, Problem, unknown } from '../../core/problem.ts';
import type { BufferRunner } from '../../subjects/kinds/buffer.ts';
import type { ProcessSubject } from '../../subjects/kinds/process.ts';
import { type LoadedBuffer, validateBufferSubject } from '../buffer/load.ts';
import { filesOfCommand } from '../command-files.ts';
import type { Absent, LoadedCode, LoadedSubject } from '../loaded.ts';
import { type Adapter, adapterFor } from './adapter.ts';
import { type Announced, readOutcomes } from './messages.ts';
import { remoteSubject, SHARED_RULES, sharedFieldsOf } from './subject.ts';

const strings = (values: readonly unknown[]): boolean => values.every((value) => typeof value === 'string');

export const COMMAND_RULES: Record<keyof ProcessSubject, FieldRule> = {
  ...SHARED_RULES,
  command: [
    'a list of the program and its arguments, as there is no shell',
    (value) => Array.isArray(value) && value.length > 0 && value[0] !== '' && strings(value),
  ],
  name: A_NAME,
  cwd: A_STRING,
  env: ['an object of strings', (value) => isRecord(value) && strings(Object.values(value))],
  only: A_LIST,
  options: ['an object', isRecord],
  absent: A_NAME,
};

function bufferSubject(
  { connection, hello }: Adapter,
  name: string,
  { id, fields, operations }: Announced,
): LoadedBuffer {
  const run: BufferRunner['run'] = async (scripts) => {
    const reply = await connection.exchange({ subject: id, scripts });
    const lengths = scripts.map((script) => script.length);
    return at('its reply', () => readOutcomes(reply, lengths));
  };
  const { format, traits, description, version = hello.version } = fields;
  return validateBufferSubject({ name, version, description, format, traits, buffers: { operations, run } });
}

function variedBy({ fields: { varies } }: Announced): string[] {
  return Array.isArray(varies) ? varies : [];
}

function fixedTo(given: Readonly<Record<string, unknown>>, subject: Announced): Announced {
  const fixed = Object.entries(given).filter(([name]) => variedBy(subject).includes(name));
  if (!fixed.length) return subject;
  const options = { ...(subject.fields.options as object), ...Object.fromEntries(fixed) };
  const varies = variedBy(subject).filter((name) => !Object.hasOwn(given, name));
  return { ...subject, fields: { ...subject.fields, options, varies } };
}

/** An announced subject with the fields that the subject's file gives. Another format brings its own options and traits. */
function overlaid(subject: Announced, { options = {}, ...own }: Record<string, unknown>): Announced {
  if (own.format !== undefined || subject.fields.format === undefined)
    return { ...subject, fields: { description: subject.fields.description, options, ...own } };
  const { fields } = fixedTo(options as Record<string, unknown>, subject);
  const traits = isRecord(own.traits) && isRecord(fields.traits) ? { traits: { ...fields.traits, ...own.traits } } : {};
  return { ...subject, fields: { ...fields, ...own, ...traits } };
}

/** Starts the command of a subject in `file`, and returns the subjects that it announces. */
export async function loadProcess(
  written: Record<string, unknown>,
  file: string,
): Promise<(LoadedSubject | LoadedBuffer | Absent)[]> {
  checkFields(written, COMMAND_RULES, written.absent === undefined ? ['command'] : ['name']);
  const { command, name, cwd = '.', env = {}, only, options = {}, absent } = written as unknown as ProcessSubject;
  if (name !== undefined && absent !== undefined) return [{ name, absent }];
  const launch = { command, cwd: resolve(dirname(file), cwd), env };
  const adapter = await adapterFor(launch);
  const { hello } = adapter;
  const code = async (): Promise<LoadedCode> => ({
    files: [...filesOfCommand(launch), ...hello.loaded.map((each) => resolve(launch.cwd, each))],
  });
  const ids = hello.subjects.map(({ id }) => id);
  for (const id of only ?? []) if (!ids.includes(id)) throw new Problem(`only: ${unknown('id', id, ids).message}`);
  const chosen = hello.subjects.filter(({ id }) => only?.includes(id) ?? true);
  const varied = [...new Set(chosen.flatMap(variedBy))];
  const ownOptions = written.format !== undefined || chosen.some(({ fields }) => fields.format === undefined);
  for (const option of ownOptions ? [] : Object.keys(options))
    if (!varied.includes(option)) throw new Problem(`options: ${unknown('varied option', option, varied).message}`);
  return chosen.map((subject) => {
    const full = [name ?? hello.name, subject.id].filter(Boolean).join('/');
    const given = overlaid(subject, sharedFieldsOf(written));
    const fields = { name: full, version: hello.version, ...given.fields };
    return at(`announced subject "${full}"`, () =>
      given.fields.format === 'buffer'
        ? bufferSubject(adapter, full, given)
        : { ...remoteSubject({ ...given, fields, file, adapter }), code },
    );
  });
}
