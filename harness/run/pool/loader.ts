import { readFileSync, statSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { filesAt, onDisk } from '../../core/files.ts';
import { MAX_FILE_BYTES, readJson } from '../../core/json.ts';
import { at, isRecord, Problem } from '../../core/problem.ts';
import type { Args, Reply, SubjectInfo } from '../worker/protocol.ts';
import { DEFAULT_LIMITS } from '../worker/protocol.ts';
import { LOAD_TIMEOUT_MS } from './session.ts';
import { Stopped, type WorkerPool } from './worker-pool.ts';
import type { WorkerHandle } from './worker-process.ts';

const SUBJECT_FILE = /\.([cm]?[jt]s|[jt]sx|json)$/;
const IN_A_FOLDER = new RegExp(`(?<!\\.(test|spec|d|config))${SUBJECT_FILE.source}`);

/** Plain data has no functions, so it must name a program to run. */
function looksLikeSubject(data: unknown): boolean {
  if (!isRecord(data) || !('name' in data)) return false;
  const hasAny = (...fields: string[]): boolean => fields.some((field) => field in data);
  return Array.isArray(data.command) || (hasAny('command', 'server', 'jvm', 'python') && hasAny('format', 'samples'));
}

/** Whether a JSON file that was found in a folder is meant as a subject file. A broken one is, if it reads like one. */
function holdsSubjects(file: string): boolean {
  try {
    return [readJson(file)].flat().some(looksLikeSubject);
  } catch {
    const bytes = at(file, () =>
      onDisk('read', () => (statSync(file).size > MAX_FILE_BYTES ? '' : readFileSync(file, 'latin1'))),
    );
    const text = bytes.replaceAll('\0', '');
    return /"name"\s*:/.test(text) && /"command"\s*:\s*\[|"(server|jvm|python)"\s*:\s*\{/.test(text);
  }
}

/** Reads configs and subject files. They are a user's code, so that happens in a worker. */
export class Loader {
  readonly #pool: WorkerPool;
  #worker: WorkerHandle | undefined;
  #memoryMiB = DEFAULT_LIMITS.memoryMiB;

  constructor(pool: WorkerPool) {
    this.#pool = pool;
  }

  async config(file: string): Promise<unknown> {
    return (await this.#load(file, 'config')).config;
  }

  /**
   * The subjects in these files and folders. Names are unique, since results and baselines go by them.
   * With `namesakes`, a subject whose name is taken by one in another file has its own file added to its name.
   */
  async subjects(sources: readonly string[], memoryMiB = this.#memoryMiB, namesakes = false): Promise<SubjectInfo[]> {
    if (memoryMiB > this.#memoryMiB) {
      this.close();
      this.#memoryMiB = memoryMiB;
    }
    const subjects = new Map<string, SubjectInfo>();
    const loaded = new Set<string>();
    for (const source of sources) {
      let found = 0;
      for (const file of filesAt(source, IN_A_FOLDER)) {
        if (!SUBJECT_FILE.test(file))
          throw new Problem(`${file}: a subject file ends in .ts, .mjs, .js, .cjs or .json`);
        if (file !== source && file.endsWith('.json') && !holdsSubjects(file)) continue;
        const { subjects: listed } = await this.#load(file, file === source ? 'subjects' : 'optional');
        found += listed.length;
        for (const declared of loaded.has(resolve(file)) ? [] : listed) {
          const { name } = declared;
          const renamed = namesakes && subjects.has(name) && subjects.get(name)?.file !== declared.file;
          const subject = renamed
            ? { ...declared, name: `${name} (${relative('', file)})`, declaredName: name }
            : declared;
          const other = subjects.get(subject.name);
          if (other)
            throw new Problem(
              `${file}: name: "${subject.name}" is already the name of a subject in ${relative('', other.file)}`,
            );
          subjects.set(subject.name, subject);
        }
        loaded.add(resolve(file));
      }
      if (!found) throw new Problem(`${source}: it has no subjects`);
    }
    return [...subjects.values()];
  }

  /** The subjects of one file, each with its `inspection`. That has all that was loaded since the last `close`. */
  async inspect(file: string): Promise<SubjectInfo[]> {
    return (await this.#load(file, 'inspected')).subjects;
  }

  close(): void {
    if (this.#worker?.alive) this.#pool.release(this.#worker);
    this.#worker = undefined;
  }

  /** As `close`, but its worker does no other work. */
  async end(): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.close();
  }

  async #load(file: string, as: Args<'load'>['as']): Promise<Reply<'load'>> {
    const args = { file: resolve(file), as };
    this.#worker ??= this.#pool.start(this.#memoryMiB);
    try {
      const outcome = await this.#worker.ask({ call: 'load', args, oneByOne: false, timeoutMs: LOAD_TIMEOUT_MS });
      if (outcome.death) throw new Problem(`could not be loaded: it ${outcome.death.fault.summary}`);
      return outcome.reply;
    } catch (error) {
      if (this.#pool.stopped) throw new Stopped();
      throw error instanceof Problem ? new Problem(`${file}: ${error.message}`) : error;
    }
  }
}
