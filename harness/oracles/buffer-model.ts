import type { ScriptCase } from '../core/case.ts';
import type { Fault, Kind } from '../core/transcript.ts';
import type { Dialect } from '../formats/buffer/model/model.ts';
import type { Step } from '../formats/buffer/plan.ts';
import { plan } from '../formats/buffer/plan.ts';
import { printCall } from '../formats/buffer/print.ts';
import type { CallOutcome } from '../subjects/kinds/buffer.ts';
import type { Oracle } from './oracle.ts';

const show = (value: unknown): string => JSON.stringify(value).slice(0, 200);

function wrongValue({ call: { op } }: Step, expected: unknown, actual: unknown): Kind {
  if (typeof actual !== typeof expected) return 'wrong-output';
  if (op === 'release' || op === 'releaseBy') return actual ? 'over-release' : 'leak';
  if (op === 'refCnt' || op === 'unreleased') return Number(actual) > Number(expected) ? 'leak' : 'over-release';
  return 'wrong-output';
}

function complaint(step: Step, outcome: CallOutcome): [Kind, string] | undefined {
  const { demand, call, stale } = step;
  if (demand === 'either') return undefined;
  if ('error' in outcome) {
    if (demand === 'throws' || demand === 'refuses') return undefined;
    return [/IllegalReferenceCount/.test(outcome.error) ? 'over-release' : 'spurious-error', `threw ${outcome.error}`];
  }
  const { value } = outcome;
  if (demand === 'returns' || (demand === 'refuses' && value === null)) return undefined;
  if (typeof demand === 'string')
    return stale ? ['use-after-release', 'did not throw after the last release'] : ['missed-error', 'did not throw'];
  const actual = call.op === 'compare' && typeof value === 'number' ? Math.sign(value) : value;
  if (actual === demand.value) return undefined;
  return [wrongValue(step, demand.value, actual), `gave ${show(value)}, not ${show(demand.value)}`];
}

/** The first call that did not do what it must. There is one outcome for each step. */
function judgeScript(steps: readonly Step[], outcomes: readonly CallOutcome[]): Fault | undefined {
  for (const [index, step] of steps.entries()) {
    const found = complaint(step, outcomes[index]);
    if (found) return { kind: found[0], summary: `${printCall(step.call)} ${found[1]}`, index };
  }
  return undefined;
}

/** Each call of a script must do what it does on the model of a buffer. */
export function bufferOracle(dialect: () => Dialect): Oracle<ScriptCase, Step[], CallOutcome[]> {
  return {
    name: 'model',
    expect: ({ script, closes = false }) => plan(script, dialect(), closes),
    judge: judgeScript,
  };
}
