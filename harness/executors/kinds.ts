import { dirname } from 'node:path';
import { isRecord, Problem } from '../core/problem.ts';
import type { LoadedBuffer } from './buffer/load.ts';
import type { Absent, LoadedSubject } from './loaded.ts';
import { loadLocal } from './local/load.ts';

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
const SUBJECT_KINDS: readonly SubjectKind[] = [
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

function isConfig(exported: unknown): exported is Record<string, unknown> {
  return isRecord(exported) && 'subjects' in exported && !('name' in exported);
}

/** The subjects in a module's default export: one, a list, or those written out in a config. With `wanted`, no process is started once that subject has been found. */
export async function subjectsIn(exported: unknown, file: string, wanted?: string): Promise<Listed[]> {
  if (exported === undefined)
    throw new Problem('has no default export. Write: export default { name, format, decoder }');
  const listed =
    isConfig(exported) && Array.isArray(exported.subjects)
      ? exported.subjects.filter((item) => typeof item !== 'string')
      : exported;
  const found: Listed[] = [];
  const all = ([listed] as unknown[]).flat(2);
  for (const [index, written] of all.entries()) {
    const name = isRecord(written) && typeof written.name === 'string' ? written.name : undefined;
    const kind = isRecord(written) ? SUBJECT_KINDS.find(({ matches }) => matches(written)) : undefined;
    const needless =
      wanted !== undefined && (!wanted.startsWith(name ?? '') || found.some((each) => each.name === wanted));
    if (kind?.announces && needless) continue;
    try {
      const loaded =
        kind && isRecord(written) ? await kind.load(written, file, wanted, all) : loadLocal(written, dirname(file));
      found.push(...[loaded].flat());
    } catch (error) {
      // Whoever opens a subject names it already.
      throw error instanceof Problem && (wanted === undefined || wanted !== name)
        ? new Problem(`subject ${name === undefined ? `#${index + 1}` : JSON.stringify(name)}: ${error.message}`)
        : error;
    }
  }
  return found;
}
