import type { LoadedSubject } from '../subjects/validate.ts';
import type { LoadedBuffer } from './buffer/load.ts';
import type { Absent } from './process/load.ts';

export type Listed = LoadedSubject | LoadedBuffer | Absent;

/** One way of writing a subject. What it loads brings its own executor. */
interface SubjectKind {
  /** Whether a subject is written in this way. */
  matches(written: Record<string, unknown>): boolean;
  /** Checks what is written in `file`. Anything costly is started only for the subject that is `wanted`. `all` are the file's subjects. */
  load(
    written: Record<string, unknown>,
    file: string,
    wanted: string | undefined,
    all: readonly unknown[],
  ): Promise<Listed | Listed[]>;
  /** It has to start a process to learn which subjects there are. Their names begin with its own. */
  announces?: boolean;
}

/** The first that matches is taken. Most are imported on demand, since every worker pays for its own start-up. */
export const SUBJECT_KINDS: readonly SubjectKind[] = [
  {
    matches: (written) => 'server' in written,
    load: async (written, file, wanted) => (await import('./socket/load.ts')).loadServer(written, file, wanted),
  },
  {
    matches: (written) => 'jvm' in written,
    load: async (...args) => (await import('./jvm/load.ts')).loadJvm(...args),
  },
  {
    matches: (written) => 'python' in written,
    load: async (written, file, wanted) => (await import('./python/load.ts')).loadPython(written, file, wanted),
  },
  {
    matches: (written) => 'filter' in written,
    load: async (written, file) => (await import('./filter/load.ts')).loadFilter(written, file),
  },
  {
    matches: (written) => 'command' in written || 'absent' in written,
    load: async (written, file) => (await import('./process/load.ts')).loadProcess(written, file),
    announces: true,
  },
  {
    matches: ({ format }) => format === 'buffer',
    load: async (written) => (await import('./buffer/load.ts')).validateBufferSubject(written),
  },
];
