// An earlier revision's JavaScript shares a worker with today's, but must read its own files from the working folder.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathWithin, todays, treesOfRun } from '../../core/earlier-copy.ts';
import type { StreamExecutor } from '../../executors/executor.ts';
import type { LoadedSubject } from '../../executors/loaded.ts';

const HOME = process.cwd();

type Enter = <T>(work: () => Promise<T>) => Promise<T>;

/** Runs work in the working folder that suits a subject file: for one of the earlier revision, that revision's. */
export function folderFor(file: string): Enter | undefined {
  const trees = treesOfRun();
  const inner = pathWithin(trees?.today, HOME);
  if (!trees || inner === undefined || todays(file) === undefined) return undefined;
  const folder = join(trees.copy, inner);
  mkdirSync(folder, { recursive: true });
  return async (work) => {
    process.chdir(folder);
    try {
      return await work();
    } finally {
      process.chdir(HOME);
    }
  };
}

/** The same subject, with each of its cases run through `enter`. */
export function runningIn(enter: Enter, subject: LoadedSubject): LoadedSubject {
  const moved = (executor: StreamExecutor): StreamExecutor => {
    const run: StreamExecutor['run'] = (...args) => enter(() => executor.run(...args));
    const runAll: StreamExecutor['runAll'] = (...args) => enter(() => executor.runAll(...args));
    return new Proxy(executor, {
      get: (target, key) => (key === 'run' ? run : key === 'runAll' ? runAll : Reflect.get(target, key)),
      set: (target, key, value) => Reflect.set(target, key, value),
    });
  };
  return {
    ...subject,
    executor(side) {
      const executor = subject.executor(side);
      return executor.place === 'worker' ? moved(executor) : executor;
    },
  };
}
