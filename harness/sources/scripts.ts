import fc from 'fast-check';
import type { ScriptCase } from '../core/case.ts';
import { scriptCase } from '../core/case.ts';
import type { CheckName } from '../core/check-names.ts';
import { Random } from '../core/random.ts';
import type { Fault } from '../core/transcript.ts';
import { scripts } from '../formats/buffer/generate.ts';
import type { Dialect } from '../formats/buffer/model/model.ts';
import type { Step } from '../formats/buffer/plan.ts';
import type { CallOutcome } from '../subjects/kinds/buffer.ts';
import type { Source, Unit } from './source.ts';

export type ScriptSource = Source<ScriptCase, Step[], CallOutcome[]>;

import type { VectorOutcomes } from '../core/result.ts';

const SCRIPTS_A_UNIT = 1000;
const DRAWN_AT_ONCE = 50;
const FAILURES_A_UNIT = 40;

/** Golden scripts, each under its vector's id. */
export function listedScripts(tests: ReadonlyMap<ScriptCase, string>, unsupported: number): ScriptSource {
  const vectors: VectorOutcomes = { passed: [], failed: [] };
  const judged = (test: ScriptCase, fault: Fault | undefined): boolean => {
    vectors[fault ? 'failed' : 'passed'].push(tests.get(test) ?? '');
    return true;
  };
  return {
    groups: () => [...tests.keys()].map((test) => ({ test, cases: () => [test], judged })),
    notes: { unsupported, vectors },
  };
}

/** The units of generated scripts: `properties` aims at contents, and `ownership` at reference counts. */
export function generatedScripts(dialect: Dialect, check: CheckName, effort: number): Unit<ScriptSource>[] {
  const closes = check === 'ownership';
  if (check !== 'properties' && !(closes && dialect.operations.has('release'))) return [];
  return Array.from({ length: Math.ceil(effort) }, (_, index) => (seed) => ({
    *groups() {
      const arbitrary = scripts(dialect, closes ? 'counts' : 'contents');
      const random = new Random(seed, check, index);
      let failures = 0;
      const judged = (_test: ScriptCase, fault: Fault | undefined): boolean => {
        if (fault) failures++;
        return true;
      };
      let left = Math.ceil(SCRIPTS_A_UNIT * Math.min(1, effort - index));
      for (; left > 0 && failures < FAILURES_A_UNIT; left -= DRAWN_AT_ONCE) {
        for (const script of fc.sample(arbitrary, {
          numRuns: Math.min(left, DRAWN_AT_ONCE),
          seed: random.below(2 ** 31),
        })) {
          const test = scriptCase(script, closes);
          yield { test, cases: () => [test], judged };
        }
      }
    },
  }));
}
