import type { ScriptCase } from '../../core/case.ts';
import type { Evidence } from '../../core/failure.ts';
import type { ShownEvent } from '../../core/shown-event.ts';
import type { Fault } from '../../core/transcript.ts';
import type { Demand } from '../../formats/buffer/model/state.ts';
import type { Step } from '../../formats/buffer/plan.ts';
import { printStatement } from '../../formats/buffer/print.ts';
import type { CallOutcome } from '../../subjects/kinds/buffer.ts';
import { signScript } from './signature.ts';

function showDemand(demand: Demand): ShownEvent {
  if (typeof demand !== 'string') return { value: JSON.stringify(demand.value) };
  return demand === 'throws' || demand === 'refuses' ? { error: 'any' } : { unspecified: true };
}

function showOutcome(outcome: CallOutcome, after: number): ShownEvent {
  return 'error' in outcome
    ? { error: 'any', message: outcome.error, after }
    : { value: JSON.stringify(outcome.value).slice(0, 2000), after };
}

/** Without outcomes, the script killed the process. */
export function scriptEvidence(
  test: ScriptCase,
  steps: readonly Step[],
  fault: Fault,
  outcomes?: CallOutcome[],
): Evidence {
  const index = outcomes && fault.index;
  const matters = ({ origin, call }: Step, position: number): boolean =>
    position === index || (position < (index ?? steps.length) && (origin === 'written' || call.op === 'release'));
  const code = steps.filter(matters).map(({ call }) => printStatement(call));
  const shown = outcomes && index !== undefined;
  return {
    test,
    fault,
    signature: signScript(test.script, fault.kind),

    expected: shown ? [showDemand(steps[index].demand)] : [],
    actual: shown ? [showOutcome(outcomes[index], code.length - 1)] : [],
    code,
  };
}
