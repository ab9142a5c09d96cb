import type { ScriptCase } from '../../core/case.ts';
import { isRecord, Problem, wanted } from '../../core/problem.ts';
import type { Coverage } from '../../coverage/trace.ts';
import { localCoverage } from '../../coverage/tracer.ts';
import type { Step } from '../../formats/buffer/plan.ts';
import type { BufferRunner, CallOutcome } from '../../subjects/kinds/buffer.ts';
import type { Executor, Trial } from '../executor.ts';

const isOutcome = (outcome: unknown): boolean =>
  isRecord(outcome) && ('error' in outcome ? typeof outcome.error === 'string' : outcome.value !== undefined);

type ScriptTrial = Trial<ScriptCase, Step[]>;

/** Has a buffer subject make the calls that a script comes to. */
export class BufferExecutor implements Executor<ScriptCase, Step[], CallOutcome[]> {
  readonly batch = 50;
  readonly #runner: BufferRunner;

  constructor(runner: BufferRunner) {
    this.#runner = runner;
  }

  get coverage(): Coverage | undefined {
    return localCoverage();
  }

  async run(trial: ScriptTrial): Promise<CallOutcome[]> {
    return (await this.#send([trial]))[0];
  }

  async runAll(trials: readonly ScriptTrial[], onFed?: (test: ScriptCase) => void): Promise<CallOutcome[][]> {
    if (!onFed) return this.#send(trials);
    const all: CallOutcome[][] = [];
    for (const trial of trials) {
      all.push(await this.run(trial));
      onFed(trial.test);
    }
    return all;
  }

  async #send(trials: readonly ScriptTrial[]): Promise<CallOutcome[][]> {
    const scripts = trials.map(({ expected = [] }) => expected.map(({ call }) => call));
    const replies = await this.#runner.run(scripts);
    return scripts.map(({ length }, index) => {
      const outcomes = replies?.[index];
      if (Array.isArray(outcomes) && outcomes.length === length && outcomes.every(isOutcome)) return outcomes;
      throw new Problem(
        `buffers.run: ${wanted(`{ value } or { error } for each of ${length} calls`, outcomes).message}`,
      );
    });
  }
}
