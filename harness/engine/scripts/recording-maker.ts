import type { ScriptCase } from '../../core/case.ts';
import { scriptCase } from '../../core/case.ts';
import { Random } from '../../core/random.ts';
import type { Operation, Value } from '../../core/script.ts';
import type { Vector } from '../../core/vector.ts';
import { applied } from '../../formats/buffer/plan.ts';
import { ScriptMutator } from '../../sources/fuzz/script-mutator.ts';
import type { RecordingMaker } from '../recording-maker.ts';
import type { ScriptRunner } from './runner.ts';

const ROUNDS = 2;

/** Records generated scripts, each call with the result that it gave wherever the model asks for one. */
export function scriptRecordingMaker(runner: ScriptRunner, recording: readonly Vector[]): RecordingMaker<ScriptCase> {
  return {
    stages: ROUNDS,
    explore: async (stage, seed, candidates) => [
      ...candidates,
      ...new ScriptMutator(runner.dialect).seeds(new Random(seed, stage)),
    ],
    choose: async (candidates) => candidates.map((test) => ({ test, reason: 'A generated script' })),
    recorded: () =>
      recording.map(({ script = [] }) => scriptCase(applied(runner.modelled(scriptCase(script, false))), false)),
    async observe(test) {
      const { expected, transcript } = await runner.evaluate(test);
      const script = expected.flatMap(({ call, demand, origin }, index): Operation[] => {
        const outcome = transcript[index];
        if (origin !== 'written') return [];
        if (demand !== 'throws' && typeof demand === 'string') return [call];
        if ('error' in outcome) return [{ ...call, throws: true }];
        const value = outcome.value as Value | undefined;
        return [{ ...call, expect: call.op === 'compare' && typeof value === 'number' ? Math.sign(value) : value }];
      });
      return script.length ? { script } : 'none of its calls applies';
    },
  };
}
