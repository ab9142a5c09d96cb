import { basename, dirname, isAbsolute } from 'node:path';
import type { RecordingFile } from '../../store/recording-file.ts';
import { readRecordings } from '../../store/recording-file.ts';
import type { SubjectInfo } from '../worker/protocol.ts';

/** A subject's recording, if it has one, and what a reader should know about others that it may have lost. */
export interface Recording extends Partial<RecordingFile> {
  notes: string[];
}

/** A recording goes by its subject's name. It follows a new name where its file has only the one subject. */
export function recordingsFor(subjects: readonly SubjectInfo[]): Recording[] {
  const folders = new Map(
    [...new Set(subjects.map(({ file }) => file))]
      .filter(isAbsolute)
      .map((file) => [dirname(file), [] as RecordingFile[]]),
  );
  for (const folder of folders.keys()) folders.set(folder, readRecordings(folder));
  return subjects.map(({ file, name }): Recording => {
    const all = folders.get(dirname(file)) ?? [];
    const siblings = subjects.filter((other) => other.file === file);
    const orphans = all.filter(
      ({ subject, module }) => module === basename(file) && !siblings.some((other) => other.name === subject),
    );
    const own =
      all.find(({ subject }) => subject === name) ??
      (siblings.length === 1 && orphans.length === 1 ? orphans[0] : undefined);
    const lost = own
      ? []
      : orphans.map(
          (each) =>
            `${each.file} is of a subject "${each.subject}" that is gone. If that is this one, put its new name in that file.`,
        );
    return { ...own, notes: lost };
  });
}
