import { dirname, resolve } from 'node:path';
import { Fatal } from '../../core/fatal.ts';
import { at, isRecord, Problem, unknown } from '../../core/problem.ts';
import type { BufferRunner } from '../buffer/contract.ts';
import { type LoadedBuffer, validateBufferSubject } from '../buffer/load.ts';
import { A_LIST, A_NAME, A_STRING, checkFields, type FieldRule } from '../fields.ts';
import { type LoadedSubject, validateSubject } from '../validate.ts';
import { Connection, type Launch } from './connection.ts';
import type { ProcessSubject } from './contract.ts';
import { ProcessExecutor } from './executor.ts';
import { type Announced, type Hello, readHello, readOutcomes } from './messages.ts';

/** A subject that cannot run on this machine. */
export interface Absent {
  name: string;
  absent: string;
}

const strings = (values: readonly unknown[]): boolean => values.every((value) => typeof value === 'string');

const RULES: Record<keyof ProcessSubject, FieldRule> = {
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

/** A worker keeps its last few processes, since the next subject is often another of the same one. */
const running = new Map<string, { connection: Connection; hello: Hello }>();
const MOST_RUNNING = 2;

async function connect(launch: Launch): Promise<{ connection: Connection; hello: Hello }> {
  const key = JSON.stringify(launch);
  const known = running.get(key);
  if (known) return known;
  for (const [oldest, { connection }] of [...running].slice(0, Math.max(0, running.size + 1 - MOST_RUNNING))) {
    connection.close();
    running.delete(oldest);
  }
  const connection = new Connection(launch);
  const message = await connection.exchange().catch((error) => {
    throw error instanceof Fatal ? new Problem(`before it announced itself, ${error.message}`) : error;
  });
  const started = { connection, hello: at('its first line', () => readHello(message)) };
  running.set(key, started);
  return started;
}

function loadedSubject(
  connection: Connection,
  name: string,
  version: string | undefined,
  subject: Announced,
): LoadedSubject | LoadedBuffer {
  const { id, roles, fields, operations } = subject;
  if (fields.format === 'buffer') {
    const run: BufferRunner['run'] = async (scripts) => {
      const reply = await connection.exchange({ subject: id, scripts });
      return at('its reply', () =>
        readOutcomes(
          reply,
          scripts.map((script) => script.length),
        ),
      );
    };
    const { format, traits, description } = fields;
    return validateBufferSubject({ name, version, description, format, traits, buffers: { operations, run } });
  }
  // The factories only say which roles it has. The executor never calls them.
  const factories = Object.fromEntries(roles.map((role) => [`${role}r`, (): void => {}]));
  const [loaded] = validateSubject({ name, version, ...fields, ...factories });
  return { ...loaded, executor: () => new ProcessExecutor(connection, id, loaded.space.format) };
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

/** Starts the command of a subject in `file`, and returns the subjects that it announces. */
export async function loadProcess(
  written: Record<string, unknown>,
  file: string,
): Promise<(LoadedSubject | LoadedBuffer | Absent)[]> {
  checkFields(written, RULES, written.absent === undefined ? ['command'] : ['name']);
  const { command, name, cwd = '.', env = {}, only, options = {}, absent } = written as unknown as ProcessSubject;
  if (name !== undefined && absent !== undefined) return [{ name, absent }];
  const { connection, hello } = await connect({ command, cwd: resolve(dirname(file), cwd), env });
  const ids = hello.subjects.map(({ id }) => id);
  for (const id of only ?? []) if (!ids.includes(id)) throw new Problem(`only: ${unknown('id', id, ids).message}`);
  const chosen = hello.subjects.filter(({ id }) => only?.includes(id) ?? true);
  const varied = [...new Set(chosen.flatMap(variedBy))];
  for (const option of Object.keys(options))
    if (!varied.includes(option)) throw new Problem(`options: ${unknown('varied option', option, varied).message}`);
  return chosen.map((subject) => {
    const full = [name ?? hello.name, subject.id].filter(Boolean).join('/');
    return at(`announced subject "${full}"`, () =>
      loadedSubject(connection, full, hello.version, fixedTo(options, subject)),
    );
  });
}
