import { relative } from 'node:path';
import { nearPath } from '../core/files.ts';
import { sum } from '../core/group.ts';
import type { FileReach } from '../core/reach.ts';
import { reachOf } from '../core/reach.ts';
import type { OracleName, Score, SubjectResult } from '../core/result.ts';
import { ORACLE_NAMES } from '../core/result.ts';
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

/** The fields of a result that say what its verdict rests on. */
export function basisOf(
  info: SubjectInfo,
  oracles: readonly OracleName[],
  files: readonly FileReach[],
): Pick<SubjectResult, 'oracles' | 'reach'> {
  return { oracles: ORACLE_NAMES.filter((name) => oracles.includes(name)), reach: reachOf(files, nearPath(info.file)) };
}

export function totalScore(scores: readonly (Score | undefined)[]): Score | undefined {
  const applicable = sum(scores, (score) => score?.applicable ?? 0);
  return applicable ? { passed: sum(scores, (score) => score?.passed ?? 0), applicable } : undefined;
}
