import { NO_BYTES } from '../../core/bytes.ts';
import type { Case } from '../../core/case.ts';
import { isRecord, Problem, wanted } from '../../core/problem.ts';
import type { Script } from '../../core/script.ts';
import type { Fault } from '../../core/transcript.ts';
import type { Dialect } from '../../formats/buffer/model/model.ts';
import { plan, type Step } from '../../formats/buffer/plan.ts';
import { judgeScript } from '../../oracles/buffer-model.ts';
import { heartbeat } from '../heartbeat.ts';
import type { BufferRunner, CallOutcome } from './contract.ts';

export interface Examined {
  test: Case;
  steps: Step[];
  outcomes: CallOutcome[];
  fault: Fault | undefined;
}

/** With `closes`, everything is released at the end. */
export function scriptCase(script: Script, closes: boolean): Case {
  return { role: 'buffer', options: {}, input: NO_BYTES, ends: [], script, audit: closes ? 'end' : undefined };
}

const isOutcome = (outcome: unknown): boolean =>
  isRecord(outcome) && ('error' in outcome ? typeof outcome.error === 'string' : outcome.value !== undefined);

/** Plans scripts, has one subject run them, and has them judged. */
export class ScriptExaminer {
  dialect: Dialect;
  cases = 0;
  /** Run one script at a time, so that whatever happens can be put down to one. */
  oneByOne = false;
  onCase: ((test: Case) => void) | undefined;
  readonly #runner: BufferRunner;

  constructor(runner: BufferRunner, dialect: Dialect) {
    this.#runner = runner;
    this.dialect = dialect;
  }

  plan({ script = [], audit }: Case): Step[] {
    return plan(script, this.dialect, audit !== undefined);
  }

  async examine(test: Case): Promise<Examined> {
    for (let runs = test.repeat ?? 1; ; runs--) {
      const [examined] = await this.#batch([test]);
      if (examined.fault || runs <= 1) return examined;
    }
  }

  async examineAll(tests: readonly Case[]): Promise<Examined[]> {
    if (!this.oneByOne && tests.length) return this.#batch(tests);
    const all: Examined[] = [];
    for (const test of tests) all.push(await this.examine(test));
    return all;
  }

  async #batch(tests: readonly Case[]): Promise<Examined[]> {
    const plans = tests.map((test) => this.plan(test));
    this.cases += tests.length;
    this.onCase?.(tests[0]);
    heartbeat.inCase(true);
    const transcripts = await this.#runner.run(plans.map((steps) => steps.map(({ call }) => call)));
    heartbeat.inCase(false);
    return plans.map((steps, index) => {
      const outcomes = transcripts?.[index];
      if (!Array.isArray(outcomes) || outcomes.length !== steps.length || !outcomes.every(isOutcome))
        throw new Problem(
          `buffers.run: ${wanted(`{ value } or { error } for each of ${steps.length} calls`, outcomes).message}`,
        );
      return { test: tests[index], steps, outcomes, fault: judgeScript(steps, outcomes) };
    });
  }
}
