import type { Case } from '../core/case.ts';
import { inputOf } from '../core/case.ts';
import { heartbeat } from '../core/heartbeat.ts';
import type { Fault } from '../core/transcript.ts';
import type { Executor, Patience, Trial } from '../executors/executor.ts';
import { turn } from '../executors/wait.ts';
import type { Oracle } from '../oracles/oracle.ts';

/** How one case went. */
export interface Evaluation<X, T> {
  expected: X;
  transcript: T;
  fault: Fault | undefined;
}

/** A case that is ready to run, with the oracle that will judge it. */
export interface Prepared<C, X, T> extends Trial<C, X> {
  expected: X;
  oracle: Oracle<C, X, T>;
  /** Its transcript, if the oracle has run it already. */
  ran?: T;
}

/** Joins one subject's executors to its oracles. Every case runs through here, so the watchdog knows of each. */
export abstract class Runner<C extends Case, X, T> {
  /** Runs so far. */
  cases = 0;
  /** Run one case at a time, so that whatever happens can be put down to one. */
  oneByOne = false;
  /** Told of each case before it runs, or of the largest of those that run together. */
  onCase: ((test: Case) => void) | undefined;
  #calls = 0;

  abstract oracleFor(test: C): Oracle<C, X, T>;

  abstract executorFor(test: C): Executor<C, X, T>;

  /** The right result as far as it is known without running anything. */
  abstract modelled(test: C): X;

  /** One run, with no verdict. */
  run(test: C, expected: X | undefined, patience: Patience): Promise<T> {
    return this.#watched(test, 1, () => this.executorFor(test).run({ test, expected }, patience));
  }

  /** Runs trials of one executor, together where it can. */
  async runAll(trials: readonly Prepared<C, X, T>[], onFed?: (test: C) => void): Promise<T[]> {
    if (trials.some(({ ran }) => ran)) {
      const others = trials.filter(({ ran }) => !ran);
      const transcripts = others.length ? await this.runAll(others, onFed) : [];
      let next = 0;
      return trials.map(({ ran }) => ran ?? transcripts[next++]);
    }
    if (this.oneByOne || trials.some(({ oracle }) => oracle.execute)) {
      const transcripts: T[] = [];
      for (const trial of trials) {
        transcripts.push(await this.#execute(trial, 'quick'));
        onFed?.(trial.test);
      }
      return transcripts;
    }
    const { test } = trials.reduce((a, b) => (inputOf(b.test).length > inputOf(a.test).length ? b : a));
    return this.#watched(test, trials.length, () => this.executorFor(test).runAll(trials, onFed));
  }

  /**
   * Runs one case and has it judged. A case that is to be repeated stops at its first fault. With `untimed`, the oracle
   * need not work out when each frame is due, which can cost more than all the rest.
   */
  async evaluate(test: C, patience: Patience = 'quick', untimed = false): Promise<Evaluation<X, T>> {
    const oracle = this.oracleFor(test);
    const expected = await oracle.expect(test, untimed);
    const ran = untimed && !test.repeat ? oracle.ran?.(test, expected) : undefined;
    for (let runs = test.repeat ?? 1; ; runs--) {
      const transcript = ran ?? (await this.#execute({ test, expected, oracle }, test.repeat ? 'quick' : patience));
      const seen = oracle.judge(expected, transcript, test);
      const fault = seen && (await oracle.excuses?.(seen, expected, test)) ? undefined : seen;
      if (fault || runs <= 1) return { expected, transcript, fault };
    }
  }

  #execute({ test, expected, oracle }: Prepared<C, X, T>, patience: Patience): Promise<T> {
    const { execute } = oracle;
    return execute ? this.#watched(test, 1, () => execute(test)) : this.run(test, expected, patience);
  }

  async #watched<R>(test: C, cases: number, work: () => Promise<R>): Promise<R> {
    this.cases += cases;
    this.onCase?.(test);
    heartbeat.inCase(true);
    try {
      const done = await work();
      heartbeat.inCase(true);
      // An endless chain of microtasks takes turns with ours. Without this, it would stall an innocent case later on.
      if (cases > 1 || this.oneByOne || inputOf(test).length > 4096 || ++this.#calls % 16 === 0) await turn();
      return done;
    } finally {
      heartbeat.inCase(false);
    }
  }
}
