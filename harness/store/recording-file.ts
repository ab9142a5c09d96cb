// A recording is a file of vectors that names its subject. It lies in a folder beside the subject's file.

import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { filesAt, nearPath } from '../core/files.ts';
import { readJson } from '../core/json.ts';
import { at, Problem } from '../core/problem.ts';
import type { Vector } from '../core/vector.ts';
import { writeJson } from './json-file.ts';
import { uniqueSlugOf } from './slug.ts';
import { parseVectors, refuseRepeatedIds } from './vector-file.ts';

export const RECORDINGS = 'framecheck-recordings';

export interface RecordingFile {
  file: string;
  subject: string;
  /** The name of the subject's file. */
  module: string;
  vectors: Vector[];
  /** The vectors as they are written, so that recording again leaves all but their results as they were. */
  written: Record<string, unknown>[];
}

export function recordingPath(subjectFile: string, subject: string): string {
  return nearPath(join(dirname(subjectFile), RECORDINGS, `${uniqueSlugOf(subject)}.json`));
}

/** The recordings of the subjects in one folder. */
export function readRecordings(folder: string): RecordingFile[] {
  const path = nearPath(join(folder, RECORDINGS));
  return (existsSync(path) ? filesAt(path, /\.json$/i) : []).map((file) =>
    at(file, () => {
      const json = readJson(file);
      const vectors = parseVectors(json, file);
      const { recorded, vectors: written } = json as {
        recorded?: Pick<RecordingFile, 'subject' | 'module'>;
        vectors: RecordingFile['written'];
      };
      if (!recorded)
        throw new Problem('recorded: a recording must name its subject. Other vectors belong in another folder.');
      refuseRepeatedIds(vectors);
      return { file, ...recorded, vectors, written };
    }),
  );
}

export function writeRecording(
  { file, subject, module, written }: Omit<RecordingFile, 'vectors'>,
  format: string,
): void {
  writeJson(file, { schemaVersion: 1, format, recorded: { subject, module }, vectors: written });
}
