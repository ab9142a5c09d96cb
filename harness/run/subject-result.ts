import { relative } from 'node:path';
import type { SubjectResult } from '../core/result.ts';
import { portable } from '../store/finding-file.ts';
import type { Profile } from '../subjects/profile.ts';
import type { SubjectInfo } from './worker/protocol.ts';

export type SubjectHeader = Pick<
  SubjectResult,
  'name' | 'version' | 'description' | 'file' | 'format' | 'style' | 'options' | 'traits' | 'pace'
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
    pace: profile?.pace ?? 'unknown',
  };
}
