import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { groupBy } from '../../core/group.ts';
import { Problem } from '../../core/problem.ts';
import { readRecordings } from '../../store/recording-file.ts';
import type { SubjectInfo } from '../worker/protocol.ts';
import type { Recording } from './find.ts';

/** Whether a file of the folder that is not being run is the recording's own, or names its subject. */
function mayBeAnothers(folder: string, loaded: readonly string[], subject: string, module: string): boolean {
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /\.([cm]?[jt]sx?|json)$/.test(entry.name) && !loaded.includes(entry.name))
    .filter(({ name }) => !/^package(-lock)?\.json$|\.baseline\.json$/.test(name))
    .some(({ name }) => {
      const text = name === module ? undefined : readFileSync(join(folder, name), 'utf8');
      return text === undefined || [...'\'"`'].some((quote) => text.includes(quote + subject + quote));
    });
}

/** A recording that no subject claims guards nothing, while it looks as if it did. */
export function refuseUnclaimed(
  assigned: readonly { subject: SubjectInfo; recording: Recording }[],
  everySubject: boolean,
): void {
  const claimed = new Set(assigned.map(({ recording }) => recording.file));
  const subjects = assigned.map(({ subject }) => subject).filter(({ file }) => isAbsolute(file));
  for (const [folder, here] of groupBy(subjects, ({ file }) => dirname(file))) {
    const loaded = here.map(({ file }) => basename(file));
    for (const { file, subject, module } of readRecordings(folder)) {
      // A process that cannot start may have had more subjects.
      const unknown = here.some((each) => each.absent !== undefined && basename(each.file) === module);
      if (claimed.has(file) || unknown || (!everySubject && mayBeAnothers(folder, loaded, subject, module))) continue;
      throw new Problem(
        `${file}: no subject claims this recording, which is of "${subject}" in ${module}. If that subject has a new name, put it in the file's "recorded". Otherwise delete the file.`,
      );
    }
  }
}
