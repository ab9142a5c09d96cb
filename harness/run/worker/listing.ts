// Reads subject files and configs, which are a user's code.

import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { storeOptions } from '../../core/options.ts';
import { isRecord, Problem } from '../../core/problem.ts';
import { digestOf } from '../../core/work-cache.ts';
import { scriptFiles } from '../../coverage/scripts.ts';
import type { Listed } from '../../executors/kinds.ts';
import { subjectsIn } from '../../executors/kinds.ts';
import type { Absent } from '../../executors/loaded.ts';
import { folderFor, runningIn } from './base-folder.ts';
import type { Args, Inspection, SubjectInfo } from './protocol.ts';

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

/** All that the worker has loaded counts, for this subject's file or an earlier one. */
async function inspect(loaded: Listed, file: string): Promise<Inspection> {
  const { files = [], classes } = ('code' in loaded && (await loaded.code?.())) || {};
  const data = Object.keys(createRequire(import.meta.url).cache).filter((each) => /\.(json|node)$/.test(each));
  const samples = 'samples' in loaded ? loaded.samples.map((sample) => sample.toString('base64')) : [];
  return {
    files: [...new Set([realpathSync(file), ...scriptFiles(), ...data, ...files])],
    classes,
    samples: digestOf(...samples),
    sampleFiles: 'examples' in loaded ? loaded.examples.flatMap((sample) => sample.file ?? []) : [],
  };
}

export async function listSubjects(file: string, as: Args<'load'>['as'], load: Load): Promise<SubjectInfo[]> {
  const list = async (): Promise<SubjectInfo[]> => {
    const exported = await load(file);
    if (as === 'optional' && (exported === undefined || typeof exported === 'function')) return [];
    const subjects: SubjectInfo[] = [];
    for (const loaded of await subjectsIn(exported, file))
      subjects.push({
        ...infoOf(loaded, file),
        ...(as === 'inspected' && { inspection: await inspect(loaded, file) }),
      });
    return subjects;
  };
  return folderFor(file)?.(list) ?? list();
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

/** With `sharesFolder`, a subject of an earlier revision is only loaded in its own folder. Changing for each case is dear. */
export async function findSubject(
  subject: SubjectInfo,
  load: Load,
  sharesFolder = false,
): Promise<Exclude<Listed, Absent>> {
  const declared = subject.declaredName ?? subject.name;
  const enter = folderFor(subject.file);
  const list = async (): Promise<Listed[]> => subjectsIn(await load(subject.file), subject.file, declared);
  const listed = await (enter?.(list) ?? list());
  const loaded = listed.find(({ name }) => name === declared);
  if (!loaded || 'absent' in loaded)
    throw new Problem('it is gone, or has another name, now that its file is loaded again');
  return enter && !sharesFolder && !('runner' in loaded) ? runningIn(enter, loaded) : loaded;
}
