import type { Case } from '../../core/case.ts';
import { Random } from '../../core/random.ts';
import type { Operation, Script } from '../../core/script.ts';
import type { StoredCase } from '../../core/stored-case.ts';
import { signScript } from '../../engine/scripts/signature.ts';
import { scripts } from '../../formats/buffer/generate.ts';
import { flawIn } from '../../formats/buffer/operations.ts';
import { applied } from '../../formats/buffer/plan.ts';
import { type ScriptExaminer, scriptCase } from '../../subjects/buffer/executor.ts';
import { draw } from '../checks/inputs.ts';
import type { Arena, Witness } from './mutator.ts';

const LONGEST_SCRIPT = 48;

function tweaked(operation: Operation, script: Script, random: Random): Operation {
  const { args, on } = operation;
  if (on !== undefined && random.oneIn(3)) return { ...operation, on: random.pick(script).as ?? on };
  if (!args?.length) return operation;
  const index = random.below(args.length);
  const value = args[index];
  return typeof value === 'number' ? { ...operation, args: args.with(index, value + random.below(5) - 2) } : operation;
}

/** Fuzzes a buffer. Any list of operations can be run: those that do not apply are skipped. */
export class ScriptArena implements Arena {
  readonly batch = 16;
  readonly #runner: ScriptExaminer;

  constructor(runner: ScriptExaminer) {
    this.#runner = runner;
  }

  seeds(random: Random): Case[] {
    const { dialect } = this.#runner;
    const closes = dialect.operations.has('release') && random.oneIn(2);
    return draw(scripts(dialect, closes ? 'counts' : 'contents'), 24, random).map((script) =>
      scriptCase(script, closes),
    );
  }

  mutate({ script: parent = [], audit }: Case, { script: other = [] }: Case, random: Random): Case[] {
    if (random.oneIn(48) || !parent.length || !other.length) return this.seeds(random);
    const script = [...parent];
    for (let left = 1 + random.below(4); left > 0 && script.length; left--) {
      const index = random.below(script.length);
      const choice = random.below(5);
      if (choice === 0) script.splice(index, 1);
      else if (choice === 1) script.splice(index, 0, random.pick(script));
      else if (choice === 2)
        script.splice(index + 1, 0, ...other.slice(random.below(other.length)).slice(0, 1 + random.below(4)));
      else script[index] = tweaked(script[index], script, random);
    }
    return [scriptCase(script.filter((operation) => !flawIn(operation)).slice(0, LONGEST_SCRIPT), audit !== undefined)];
  }

  explore(): Case[] {
    return [];
  }

  async run(tests: readonly Case[], witness: Witness): Promise<void> {
    for (const given of tests) {
      const { test, steps, outcomes, fault } = await this.#runner.examine(given);
      const script = applied(steps);
      const ran = { ...test, script };
      const outline = steps
        .slice(-2)
        .map(({ call }, index) => call.op + ('error' in (outcomes.slice(-2)[index] ?? {})));
      witness.executed(ran);
      witness.judged(
        ran,
        new Random(...outline).below(2 ** 30),
        fault && (() => ({ test: ran, fault, signature: signScript(script, fault.kind) })),
      );
    }
  }

  store({ role, script, audit }: Case): StoredCase {
    return { role, options: {}, chunks: [], script, audit };
  }
}
