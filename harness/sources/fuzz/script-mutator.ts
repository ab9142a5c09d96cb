import type { ScriptCase } from '../../core/case.ts';
import { scriptCase } from '../../core/case.ts';
import { draw } from '../../core/draw.ts';
import { Random } from '../../core/random.ts';
import type { Operation, Script } from '../../core/script.ts';
import { scripts } from '../../formats/buffer/generate.ts';
import type { Dialect } from '../../formats/buffer/model/model.ts';
import { flawIn } from '../../formats/buffer/operations.ts';
import { applied, plan } from '../../formats/buffer/plan.ts';
import type { CallOutcome } from '../../subjects/kinds/buffer.ts';
import type { Group } from '../source.ts';
import type { Mutator } from './mutator.ts';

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
export class ScriptMutator implements Mutator<ScriptCase, unknown, CallOutcome[]> {
  readonly batch = 16;
  readonly #dialect: Dialect;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
  }

  seeds(random: Random): ScriptCase[] {
    const dialect = this.#dialect;
    const closes = dialect.operations.has('release') && random.oneIn(2);
    return draw(scripts(dialect, closes ? 'counts' : 'contents'), 24, random).map((script) =>
      scriptCase(script, closes),
    );
  }

  mutate({ script: parent, closes = false }: ScriptCase, { script: other }: ScriptCase, random: Random): ScriptCase[] {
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
    const sound = script.filter((operation) => !flawIn(operation)).slice(0, LONGEST_SCRIPT);
    return [scriptCase(applied(plan(sound, this.#dialect, false)), closes)];
  }

  explore(): ScriptCase[] {
    return [];
  }

  group(tests: readonly ScriptCase[]): Group<ScriptCase, unknown, CallOutcome[]>[] {
    return tests.map((test) => ({ test, cases: () => [test] }));
  }

  shapeOf({ script }: ScriptCase, outcomes: CallOutcome[]): number {
    const last = script.map(({ op }, index) => op + ('error' in (outcomes[index] ?? {}))).slice(-2);
    return new Random(...last).below(2 ** 30);
  }
}
