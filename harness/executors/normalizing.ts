import type { Normalizer } from '../subjects/normalize.ts';
import type { StreamExecutor } from './executor.ts';

/** The same executor, with the frames of each transcript normalized. */
export function normalizing(executor: StreamExecutor, normalizer: Normalizer): StreamExecutor {
  const run: StreamExecutor['run'] = async (...args) => normalizer.transcript(await executor.run(...args));
  const runAll: StreamExecutor['runAll'] = async (...args) =>
    (await executor.runAll(...args)).map((transcript) => normalizer.transcript(transcript));
  return new Proxy(executor, {
    get(target, key) {
      const member = key === 'run' ? run : key === 'runAll' ? runAll : Reflect.get(target, key);
      return key === 'calibrate' ? member?.bind(target) : member;
    },
    set: (target, key, value) => Reflect.set(target, key, value),
  });
}
