import { StreamRunner } from '../../engine/streams/runner.ts';
import { heartbeat } from '../../subjects/heartbeat.ts';
import { turn } from '../../subjects/wait.ts';

async function drained<T>(work: Promise<T>): Promise<T> {
  const done = await work;
  heartbeat.inCase(true);
  await turn();
  heartbeat.inCase(false);
  return done;
}

/**
 * Lets the microtasks of a case run out before the next begins. An endless chain of them takes turns with ours, so it
 * would otherwise stall the process only later, in the time of an innocent case or of the harness.
 */
export class DrainingExaminer extends StreamRunner {
  override run(...args: Parameters<StreamRunner['run']>): ReturnType<StreamRunner['run']> {
    return drained(super.run(...args));
  }

  override runAll(...args: Parameters<StreamRunner['runAll']>): ReturnType<StreamRunner['runAll']> {
    return drained(super.runAll(...args));
  }
}
