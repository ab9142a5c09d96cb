import fc from 'fast-check';
import { type Case, sizeOf } from '../../core/case.ts';
import type { CheckName } from '../../core/check-names.ts';
import { at, Problem } from '../../core/problem.ts';
import { Random } from '../../core/random.ts';
import type { Script } from '../../core/script.ts';
import type { StoredCase } from '../../core/stored-case.ts';
import type { Fault } from '../../core/transcript.ts';
import type { Vector } from '../../core/vector.ts';
import { scripts } from '../../formats/buffer/generate.ts';
import { flawIn } from '../../formats/buffer/operations.ts';
import { applied } from '../../formats/buffer/plan.ts';
import type { UnitRef } from '../../run/worker/protocol.ts';
import type { Arena } from '../../sources/fuzz/mutator.ts';
import { type Examined, ScriptExaminer, scriptCase } from '../../subjects/buffer/executor.ts';
import { type LoadedBuffer, parseBufferTraits } from '../../subjects/buffer/load.ts';
import type { Profile } from '../../subjects/profile.ts';
import type { Searched } from '../loop.ts';
import type { Failure } from '../runner.ts';
import { shrink } from '../shrink.ts';
import type { Evidence } from '../streams/evidence.ts';
import type { Bench, Opening } from '../suite.ts';
import { scriptEvidence } from './evidence.ts';
import { SCRIPT_PASSES } from './passes.ts';
import { signScript } from './signature.ts';

const SCRIPTS_A_UNIT = 1000;
const BATCH = 50;
const FAILURES_A_UNIT = 40;
const SHRINK_BUDGET = 2000;

const RETAINED_SLICE: Script = [
  { op: 'buffer', args: [1, 1], as: 'a' },
  { op: 'from', args: ['61'], as: 'b' },
  ...['a', 'b'].flatMap((on) => [
    { op: 'retainedSlice', on, args: [0, 1], as: `${on}1` },
    { op: 'retainedDuplicate', on, as: `${on}2` },
  ]),
];

function firstFlaw(script: Script): string | undefined {
  const index = script.findIndex(flawIn);
  return index < 0 ? undefined : `script[${index}]: ${flawIn(script[index])}`;
}

function failureOf(test: Case, fault: Fault, vector?: string): Failure {
  return { test, fault, signature: signScript(test.script ?? [], fault.kind), vector };
}

/** The bench for a buffer: its cases are scripts. */
export class ScriptBench implements Bench {
  readonly runner: ScriptExaminer;
  readonly #candidate: LoadedBuffer;
  readonly #opening: Opening;

  constructor(candidate: LoadedBuffer, opening: Opening) {
    this.#candidate = candidate;
    this.#opening = opening;
    const traits = opening.profile?.traits ?? { retainedViews: 'shared', ...candidate.declared };
    this.runner = new ScriptExaminer(candidate.runner, { operations: new Set(candidate.runner.operations), traits });
  }

  async probe(): Promise<{ profile: Profile }> {
    for (const vector of this.#opening.vectors) this.#suits(vector);
    const { runner } = this;
    const { declared, definition } = this.#candidate;
    const shown: Profile['shown'] = {};
    if (declared.retainedViews) shown.retainedViews = { value: declared.retainedViews, source: 'declared' };
    else {
      const { steps, outcomes } = await runner.examine(scriptCase(RETAINED_SLICE, true));
      const count = outcomes[steps.findIndex(({ call }) => call.op === 'refCnt' && call.on?.length === 2)];
      const value = count && 'value' in count && count.value === 1 ? 'own' : 'shared';
      if (count) shown.retainedViews = { value, source: 'probed' };
    }
    const traits = { retainedViews: shown.retainedViews?.value ?? 'shared' };
    runner.dialect = { ...runner.dialect, traits };
    const style = typeof definition.buffers === 'function' ? 'operations' : 'runner';
    return { profile: { traits, shown, timing: {}, pace: 'fast', style, values: true } };
  }

  units(check: CheckName): number {
    if (check === 'vectors') return 1;
    const counted = check === 'ownership' && this.runner.dialect.operations.has('release');
    return check === 'properties' || counted ? Math.ceil(this.#opening.effort) : 0;
  }

  async search({ check, index }: UnitRef, seed: number, onFailure?: (failure: Failure) => void): Promise<Searched> {
    const failures: Failure[] = [];
    const note = async (examined: Examined, vector?: string): Promise<void> => {
      if (!examined.fault) return;
      const failure = await this.#loosened(examined, examined.fault, vector);
      failures.push(failure);
      onFailure?.(failure);
    };
    const { vectors, effort } = this.#opening;
    if (check === 'vectors') {
      const suited = vectors.filter((vector) => this.#suits(vector));
      const all = await this.runner.examineAll(suited.map(({ script = [] }) => scriptCase(script, true)));
      for (const [position, examined] of all.entries()) await note(examined, suited[position].id);
      return { failures, unsupported: vectors.length - suited.length };
    }
    const closes = check === 'ownership';
    const arbitrary = scripts(this.runner.dialect, closes ? 'counts' : 'contents');
    const random = new Random(seed, check, index);
    let left = Math.ceil(SCRIPTS_A_UNIT * Math.min(1, effort - index));
    for (; left > 0 && failures.length < FAILURES_A_UNIT; left -= BATCH) {
      const drawn = fc.sample(arbitrary, { numRuns: Math.min(left, BATCH), seed: random.below(2 ** 31) });
      for (const examined of await this.runner.examineAll(drawn.map((script) => scriptCase(script, closes))))
        await note(examined);
    }
    return { failures: failures.sort((a, b) => sizeOf(a.test) - sizeOf(b.test)), unsupported: 0 };
  }

  async arena(): Promise<Arena> {
    return new (await import('../../sources/fuzz/script-mutator.ts')).ScriptArena(this.runner);
  }

  async minimise(failure: Failure): Promise<Failure> {
    const { script = [] } = failure.test;
    // A golden script's own results hold for that script alone.
    if (script.some(({ expect, throws }) => expect !== undefined || throws)) return failure;
    let best = failure;
    await shrink(script, {
      passes: SCRIPT_PASSES,
      key: (candidate) => JSON.stringify(candidate),
      cost: () => 1,
      budget: SHRINK_BUDGET,
      fails: async (candidate) => {
        const { test, steps, fault } = await this.runner.examine({ ...failure.test, script: candidate });
        if (fault?.kind !== failure.fault.kind) return false;
        best = failureOf({ ...test, script: applied(steps) }, fault, failure.vector);
        return true;
      },
    });
    // Damage shows in many ways afterwards. The finding is the call that did it.
    const shrunk = best.test.script ?? [];
    const starts = shrunk.map((_, length) => ({ ...best.test, script: shrunk.slice(0, length) }));
    const earlier = (await this.runner.examineAll(starts)).find(({ fault }) => fault);
    return earlier?.fault ? this.minimise(failureOf(earlier.test, earlier.fault, failure.vector)) : best;
  }

  stepsFrom(test: Case): Case[] {
    const start = applied(this.runner.plan(test));
    const found = new Map<string, Case>();
    for (const pass of SCRIPT_PASSES) {
      for (const candidate of pass(start)) {
        const script = applied(this.runner.plan({ ...test, script: candidate }));
        found.set(JSON.stringify(script), { ...test, script });
      }
    }
    found.delete(JSON.stringify(start));
    return [...found.values()].sort((a, b) => sizeOf(a) - sizeOf(b));
  }

  async attempt(test: Case): Promise<void> {
    await this.runner.examine(test);
  }

  async confirm(test: Case): Promise<Evidence | null> {
    const { steps, outcomes, fault } = await this.runner.examine(test);
    return fault ? scriptEvidence(test, steps, fault, outcomes) : null;
  }

  describe(known: Case | undefined, fault: Fault): Evidence {
    const test = known ?? scriptCase([], false);
    return scriptEvidence(test, this.runner.plan(test), fault);
  }

  read({ script, audit, repeat }: StoredCase): Case | undefined {
    if (!script) throw new Problem('a case for a buffer needs a "script"');
    const flaw = firstFlaw(script);
    if (flaw) throw new Problem(flaw);
    const { operations } = this.runner.dialect;
    return script.every(({ op }) => operations.has(op)) ? { ...scriptCase(script, !!audit), repeat } : undefined;
  }

  /** Whether the subject has the vector's dialect, and every one of its operations applies. */
  #suits({ file, id, script, traits }: Vector): boolean {
    return at(`${file}: "${id}"`, () => {
      const test = this.read({ role: 'buffer', options: {}, script });
      const wished = Object.entries(parseBufferTraits(traits));
      if (!test || wished.some(([name, value]) => this.runner.dialect.traits[name] !== value)) return false;
      return applied(this.runner.plan(test)).length === script?.length;
    });
  }

  /** Cuts a script off at its fault, and frees it of a golden script's results, if the model condemns what is left. */
  async #loosened({ test, steps }: Examined, fault: Fault, vector?: string): Promise<Failure> {
    const script = applied(steps.slice(0, (fault.index ?? 0) + 1));
    const again = await this.runner.examine({ ...test, script });
    return again.fault ? failureOf(again.test, again.fault, vector) : failureOf(test, fault, vector);
  }
}
