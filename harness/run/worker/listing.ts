// Reads subject files and configs, which are a user's code.

import { storeOptions } from '../../core/options.ts';
import { isRecord, Problem } from '../../core/problem.ts';
import type { Listed } from '../../executors/kinds.ts';
import { subjectsIn } from '../../executors/kinds.ts';
import type { Absent } from '../../executors/loaded.ts';
import type { SubjectInfo } from './protocol.ts';

export type Load = (file: string) => Promise<unknown>;

function infoOf(loaded: Listed, file: string): SubjectInfo {
  if ('absent' in loaded) return { ...loaded, file, format: 'unknown', options: {}, roles: [] };
  const { version, description } = loaded.definition;
  const info = { file, name: loaded.name, version, description };
  if ('runner' in loaded) return { ...info, format: 'buffer', options: {}, roles: ['buffer'] };
  const { space, roles, jvm, server } = loaded;
  return {
    ...info,
    format: space.format.name,
    options: storeOptions(space.format, space.base),
    roles,
    jvm,
    note: server?.note,
  };
}

export async function listSubjects(exported: unknown, file: string, optional: boolean): Promise<SubjectInfo[]> {
  if (optional && (exported === undefined || typeof exported === 'function')) return [];
  return (await subjectsIn(exported, file)).map((loaded) => infoOf(loaded, file));
}

/** A config as plain data. */
export function settingsIn(config: unknown): unknown {
  if (!isRecord(config))
    throw new Problem('its default export must be an object, such as { subjects: ["subject.mjs"] }');
  const { subjects } = config;
  const listed = Array.isArray(subjects) ? subjects.map((item) => (typeof item === 'object' ? null : item)) : subjects;
  // Whatever cannot be sent is wrong anyway, and becomes something that the schema will name.
  return JSON.parse(
    JSON.stringify({ ...config, subjects: listed }, (_key, value) =>
      typeof value === 'function' ? {} : typeof value === 'bigint' ? String(value) : value,
    ),
  );
}

export async function findSubject(subject: SubjectInfo, load: Load): Promise<Exclude<Listed, Absent>> {
  const declared = subject.declaredName ?? subject.name;
  const listed = await subjectsIn(await load(subject.file), subject.file, declared);
  const loaded = listed.find(({ name }) => name === declared);
  if (!loaded || 'absent' in loaded)
    throw new Problem('it is gone, or has another name, now that its file is loaded again');
  return loaded;
}
