import type { ScriptCase } from '../../core/case.ts';
import { BufferExecutor } from '../../executors/buffer/executor.ts';
import type { LoadedBuffer } from '../../executors/buffer/load.ts';
import type { Profile } from '../../executors/profile.ts';
import type { Dialect } from '../../formats/buffer/model/model.ts';
import { plan, type Step } from '../../formats/buffer/plan.ts';
import { bufferOracle } from '../../oracles/buffer-model.ts';
import type { Oracle } from '../../oracles/oracle.ts';
import type { CallOutcome } from '../../subjects/kinds/buffer.ts';
import { Runner } from '../runner.ts';

/** Runs the scripts of a buffer. */
export class ScriptRunner extends Runner<ScriptCase, Step[], CallOutcome[]> {
  readonly subject: LoadedBuffer;
  dialect: Dialect;
  readonly #oracle = bufferOracle(() => this.dialect);
  readonly #executor: BufferExecutor;

  constructor(subject: LoadedBuffer, profile?: Profile) {
    super();
    this.subject = subject;
    this.#executor = new BufferExecutor(subject.runner);
    const traits = profile?.traits ?? { retainedViews: 'shared', ...subject.declared };
    this.dialect = { operations: new Set(subject.runner.operations), traits };
  }

  executorFor(): BufferExecutor {
    return this.#executor;
  }

  oracleFor(): Oracle<ScriptCase, Step[], CallOutcome[]> {
    return this.#oracle;
  }

  modelled({ script, closes = false }: ScriptCase): Step[] {
    return plan(script, this.dialect, closes);
  }
}
