import { topicOf } from '../core/claim.ts';
import { heartbeat } from '../core/heartbeat.ts';
import type { Transcript } from '../core/transcript.ts';
import type { Normalizer } from '../subjects/normalize.ts';
import type { StreamExecutor, Trial } from './executor.ts';

/** The same executor, with the frames of each transcript normalized. The time that this takes is not the subject's. */
export function normalizing(executor: StreamExecutor, normalizer: Normalizer): StreamExecutor {
  const normalized = (transcript: Transcript, { test }: Trial): Transcript => {
    if (topicOf(test) === 'cost') return transcript;
    heartbeat.inCase(false);
    const result = normalizer.transcript(transcript);
    heartbeat.inCase(true);
    return result;
  };
  const run: StreamExecutor['run'] = async (trial, patience) => normalized(await executor.run(trial, patience), trial);
  const runAll: StreamExecutor['runAll'] = async (trials, onFed) =>
    (await executor.runAll(trials, onFed)).map((transcript, index) => normalized(transcript, trials[index]));
  return new Proxy(executor, {
    get(target, key) {
      const member = key === 'run' ? run : key === 'runAll' ? runAll : Reflect.get(target, key);
      return key === 'calibrate' ? member?.bind(target) : member;
    },
    set: (target, key, value) => Reflect.set(target, key, value),
  });
}
