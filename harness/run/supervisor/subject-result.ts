import { relative } from 'node:path';
import type { SubjectResult, VectorOutcomes } from '../../core/result.ts';
import type { Profile } from '../../executors/profile.ts';
import { portable } from '../../store/finding-file.ts';
import type { SubjectInfo } from '../worker/protocol.ts';

export type SubjectHeader = Pick<
  SubjectResult,
  'name' | 'version' | 'description' | 'file' | 'format' | 'style' | 'options' | 'traits' | 'pace' | 'jvm'
>;

/** The fields of a result that say what the subject is. One that has not been probed has no `profile`. */
export function subjectHeader(info: SubjectInfo, profile: Profile | undefined): SubjectHeader {
  const { name, version, description, file, format, options } = info;
  return {
    name,
    version,
    description,
    file: portable(relative('', file)),
    format,
    style: profile?.style ?? 'unknown',
    options,
    traits: profile?.shown ?? {},
    jvm: info.jvm,
    pace: profile?.pace ?? 'unknown',
  };
}

/** The outcome of each vector that ran, and their count. */
export function scoreOf(parts: readonly (VectorOutcomes | undefined)[]): Pick<SubjectResult, 'score' | 'vectors'> {
  const [passed, failed] = (['passed', 'failed'] as const).map((side) =>
    parts.flatMap((part) => part?.[side] ?? []).sort(),
  );
  const applicable = passed.length + failed.length;
  return applicable ? { score: { passed: passed.length, applicable }, vectors: { passed, failed } } : {};
}
