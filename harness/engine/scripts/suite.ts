import type { ScriptCase } from '../../core/case.ts';
import { scriptCase, sizeOf } from '../../core/case.ts';
import type { CheckName } from '../../core/check-names.ts';
import { inTime } from '../../core/deadline.ts';
import type { Evidence, Failure } from '../../core/failure.ts';
import { at, Problem } from '../../core/problem.ts';
import type { Script } from '../../core/script.ts';
import type { Fault } from '../../core/transcript.ts';
import type { Vector } from '../../core/vector.ts';
import { type LoadedBuffer, parseBufferTraits } from '../../executors/buffer/load.ts';
import type { Profile } from '../../executors/profile.ts';
import { flawIn } from '../../formats/buffer/operations.ts';
import type { Step } from '../../formats/buffer/plan.ts';
import { applied } from '../../formats/buffer/plan.ts';
import type { Mutator } from '../../sources/fuzz/mutator.ts';
import type { ScriptSource } from '../../sources/scripts.ts';
import { generatedScripts, listedScripts } from '../../sources/scripts.ts';
import type { Unit } from '../../sources/source.ts';
import { coreOf } from '../../sources/source.ts';
import type { CallOutcome } from '../../subjects/kinds/buffer.ts';
import type { RecordingMaker } from '../recording-maker.ts';
import type { Evaluation } from '../runner.ts';
import { shrink } from '../shrink.ts';
import type { Neighbourhood, Suite, SuiteSettings } from '../suite.ts';
import { scriptEvidence } from './evidence.ts';
import { SCRIPT_PASSES } from './passes.ts';
import { ScriptRunner } from './runner.ts';
import { signScript } from './signature.ts';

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

function failureOf(test: ScriptCase, fault: Fault, vector?: string): Failure<ScriptCase> {
  return { test, fault, signature: signScript(test.script, fault.kind), vector };
}

/** A buffer: its cases are scripts. */
export class ScriptSuite implements Suite<ScriptCase, Step[], CallOutcome[]> {
  readonly runner: ScriptRunner;
  readonly #settings: SuiteSettings;

  constructor(subject: LoadedBuffer, settings: SuiteSettings) {
    this.runner = new ScriptRunner(subject, settings.profile);
    this.#settings = { ...settings, vectors: [...settings.vectors, ...(settings.recorded ?? [])] };
  }

  async probe(): Promise<{ profile: Profile }> {
    for (const vector of this.#settings.vectors) this.#suits(vector);
    const { runner } = this;
    const { declared, definition } = runner.subject;
    const shown: Profile['shown'] = {};
    if (declared.retainedViews) shown.retainedViews = { value: declared.retainedViews, source: 'declared' };
    else {
      const { expected, transcript } = await runner.evaluate(scriptCase(RETAINED_SLICE, true));
      const count = transcript[expected.findIndex(({ call }) => call.op === 'refCnt' && call.on?.length === 2)];
      const value = count && 'value' in count && count.value === 1 ? 'own' : 'shared';
      if (count) shown.retainedViews = { value, source: 'probed' };
    }
    const traits = { retainedViews: shown.retainedViews?.value ?? 'shared' };
    runner.dialect = { ...runner.dialect, traits };
    const style = typeof definition.buffers === 'function' ? 'operations' : 'runner';
    return { profile: { traits, shown, timing: {}, pace: 'fast', style } };
  }

  units(check: CheckName): Unit<ScriptSource>[] {
    const { vectors, effort } = this.#settings;
    if (check !== 'vectors') {
      const units = generatedScripts(this.runner.dialect, check, effort);
      return [...units.slice(0, 1).map((unit) => coreOf(unit, 50)), ...units];
    }
    const suited = vectors.filter((vector) => this.#suits(vector));
    const tests = new Map(suited.map(({ id, script = [] }) => [scriptCase(script, true), id]));
    return [coreOf(() => listedScripts(tests, vectors.length - suited.length))];
  }

  async mutator(): Promise<Mutator<ScriptCase, Step[], CallOutcome[]>> {
    return new (await import('../../sources/fuzz/script-mutator.ts')).ScriptMutator(this.runner.dialect);
  }

  async recordingMaker(): Promise<RecordingMaker<ScriptCase>> {
    return (await import('./recording-maker.ts')).scriptRecordingMaker(this.runner, this.#settings.recorded ?? []);
  }

  /** Cuts a script off at its fault, and frees it of a golden script's results, if the model condemns what is left. */
  readonly failureOf = async (test: ScriptCase, steps: Step[], fault: Fault): Promise<Failure<ScriptCase>> => {
    const vector = this.#settings.vectors.find(({ script }) => script === test.script)?.id;
    const shorter = { ...test, script: applied(steps.slice(0, (fault.index ?? 0) + 1)) };
    const again = await this.runner.evaluate(shorter);
    return again.fault ? failureOf(shorter, again.fault, vector) : failureOf(test, fault, vector);
  };

  async minimise(failure: Failure<ScriptCase>): Promise<Failure<ScriptCase>> {
    const { script } = failure.test;
    // A golden script's own results hold for that script alone.
    if (script.some(({ expect, throws }) => expect !== undefined || throws)) return failure;
    let best = failure;
    await shrink(script, {
      passes: SCRIPT_PASSES,
      key: (candidate) => JSON.stringify(candidate),
      cost: () => 1,
      budget: SHRINK_BUDGET,
      fails: async (candidate) => {
        const { expected, fault } = await this.runner.evaluate({ ...failure.test, script: candidate });
        if (fault?.kind !== failure.fault.kind) return false;
        best = failureOf({ ...failure.test, script: applied(expected) }, fault, failure.vector);
        return true;
      },
    });
    // Damage shows in many ways afterwards. The finding is the call that did it.
    for (const length of best.test.script.keys()) {
      const start = { ...best.test, script: best.test.script.slice(0, length) };
      const fault = (await inTime(() => this.runner.evaluate(start)))?.fault;
      if (fault) return this.minimise(failureOf(start, fault, failure.vector));
    }
    return best;
  }

  neighbourhood(test: ScriptCase): Neighbourhood<ScriptCase, Step[], CallOutcome[]> {
    return {
      cases: () => this.stepsFrom(test).reverse(),
      budget: 100,
      informative: () => true,
      data: () => [],
      fields: () => [],
    };
  }

  stepsFrom(test: ScriptCase): ScriptCase[] {
    const start = applied(this.runner.modelled(test));
    const found = new Map<string, ScriptCase>();
    for (const pass of SCRIPT_PASSES) {
      for (const candidate of pass(start)) {
        const script = applied(this.runner.modelled({ ...test, script: candidate }));
        found.set(JSON.stringify(script), { ...test, script });
      }
    }
    found.delete(JSON.stringify(start));
    return [...found.values()].sort((a, b) => sizeOf(a) - sizeOf(b));
  }

  evidence(known: ScriptCase | undefined, fault: Fault, run?: Evaluation<Step[], CallOutcome[]>): Evidence {
    const test = known ?? scriptCase([], false);
    return scriptEvidence(test, this.runner.modelled(test), fault, run?.transcript);
  }

  accept(test: ScriptCase): ScriptCase | undefined {
    const { script } = test;
    const flaw = firstFlaw(script);
    if (flaw) throw new Problem(flaw);
    const { operations } = this.runner.dialect;
    return script.every(({ op }) => operations.has(op)) ? test : undefined;
  }

  /** Whether the subject has the vector's dialect, and every one of its operations applies. */
  #suits({ file, id, script, traits }: Vector): boolean {
    return at(`${file}: "${id}"`, () => {
      if (!script) throw new Problem('a case for a buffer needs a "script"');
      const test = this.accept(scriptCase(script, false));
      const wished = Object.entries(parseBufferTraits(traits));
      if (!test || wished.some(([name, value]) => this.runner.dialect.traits[name] !== value)) return false;
      return applied(this.runner.modelled(test)).length === script.length;
    });
  }
}
