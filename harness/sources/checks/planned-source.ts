import type { Delivery, StreamCase } from '../../core/case.ts';
import { topicOf, writtenClaimOf } from '../../core/claim.ts';
import { withoutFigures } from '../../core/difference.ts';
import type { Expectation } from '../../core/expectation.ts';
import { ANY_RESULT, mayBeRefused } from '../../core/expectation.ts';
import type { Side } from '../../core/format.ts';
import { Random } from '../../core/random.ts';
import type { VectorOutcomes } from '../../core/result.ts';
import type { Transcript } from '../../core/transcript.ts';
import { PACES } from '../../executors/profile.ts';
import type { Group, StreamSource, Unit } from '../source.ts';
import { coreOf } from '../source.ts';
import type { Check, Plan, Planned, Target } from './check.ts';

const FAILURES_AN_INPUT = 6;
/** Of the inputs that a decoder rejects with the same words, so many are cut, and then one in eight. */
const ALWAYS_CUT = 12;

/** A fault that most cuts show must not crowd out one that needs a view or an empty chunk. */
function isApartFromCuts({ ends }: Delivery): boolean {
  return ends.length === 1 || (ends.length === 2 && (ends[0] === 0 || ends[0] === ends[1]));
}

/** There are so few of these for an input that thinning would leave none. */
function isRare({ ends, view, flush }: Delivery): boolean {
  return flush === 1 || (view === true && ends.length === 1) || (ends.length === 3 && ends[0] === ends[1]);
}

function isOneShot({ executors }: Target, role: Side): boolean {
  return role === 'decode' && executors.decode.style === 'one-shot';
}

function canDeliver(target: Target, role: Side, { interleaved, buffers, ending }: Delivery): boolean {
  if (!interleaved && !buffers && ending !== 'endless') return true;
  if (target.executors[role].place !== 'worker') return false;
  return ending !== 'endless' || !(PACES[target.pace].costly || isOneShot(target, role));
}

type StreamGroup = Group<StreamCase, Expectation, Transcript>;

/** The cases of a plan, thinned by seed to suit the subject's pace and the effort. */
export function plannedSource(target: Target, plan: Plan, seed: number): StreamSource {
  const pace = PACES[target.pace];
  const thinning = new Random(seed, plan.name, 'thinning');
  const vectors: VectorOutcomes = { passed: [], failed: [] };
  const notes = { unsupported: 0, vectors };
  let failures = 0;

  const frameless = new Map<string, number>();
  /** Whether the input ends in an error, or in no frame at all, as many before it have in just that way. */
  function isMoreOfTheSame({ uncut }: Expectation): boolean {
    const last = uncut?.events.at(-1);
    if (!uncut || (last && 'frame' in last)) return false;
    const outcome = `${Math.min(2, uncut.events.length)} ${withoutFigures(last?.message.slice(0, 24) ?? '')}`;
    const times = (frameless.get(outcome) ?? 0) + 1;
    frameless.set(outcome, times);
    return times > ALWAYS_CUT && times % 8 !== 0;
  }

  function* groupsOf(planned: Planned): Iterable<StreamGroup> {
    const { role, options, input, messages, reencoded, claim, deliveries, essential, thorough, untimed } = planned;
    const written = writtenClaimOf(planned);
    // Every case gets the same fields in the same order, which keeps the loop's code fast.
    const caseOf = ({ ends, view, interleaved, consumer, flush, buffers, ending }: Delivery): StreamCase => ({
      role,
      options,
      input,
      messages,
      reencoded,
      ends,
      view,
      interleaved,
      consumer,
      flush,
      buffers,
      ending,
      claim,
    });
    const rest = deliveries[Symbol.iterator]();
    let first = rest.next();
    while (!first.done && !canDeliver(target, role, first.value)) first = rest.next();
    if (first.done) return;
    const plainest = caseOf(first.value);
    const oneShot = isOneShot(target, role);
    // How many more of its deliveries may fail before other cuts are skipped.
    let tolerance = FAILURES_AN_INPUT;
    // Its plainest delivery failed, so no other can tell anything new.
    let hopeless = false;

    function* cases(expected: Expectation): Iterable<StreamCase> {
      if (expected.steps.length > pace.frames && !written) return;
      const odds = pace.cuts * (plan.fewCuts && role === 'decode' ? 6 : 1) * (mayBeRefused(expected) ? 16 : 1);
      yield plainest;
      if (!essential && isMoreOfTheSame(expected)) return;
      while (!hopeless) {
        const { done, value: delivery } = rest.next();
        if (done) return;
        if (!canDeliver(target, role, delivery) || (tolerance <= 0 && !isApartFromCuts(delivery))) continue;
        if ((delivery.ends.length > pace.chunks && !thorough) || (oneShot && delivery.ends.length !== 1)) continue;
        if (thorough || thinning.oneIn(odds) || (essential && isRare(delivery))) yield caseOf(delivery);
      }
    }

    const judged: StreamGroup['judged'] = (test, fault, transcript) => {
      if (transcript?.unfit) return false;
      if (plan.scored && written && test === plainest) vectors.passed.push(written.id);
      if (plan.scored && written && fault && tolerance === FAILURES_AN_INPUT)
        vectors.failed.push(...vectors.passed.splice(vectors.passed.lastIndexOf(written.id), 1));
      if (!fault || hopeless || (tolerance <= 0 && !isApartFromCuts(test))) return false;
      hopeless = test === plainest && topicOf(test) === 'frames' && !test.buffers;
      tolerance--;
      failures++;
      return true;
    };
    const alone = pace.costly || input.length > 4096;
    if (target.server?.transport !== 'udp') yield { test: plainest, untimed, alone, cases, judged };
    // Over UDP the cuts decide what the messages are, so each case has a result of its own.
    else for (const test of cases(ANY_RESULT)) yield { test, alone, cases: () => [test], judged };
  }

  async function* groups(): AsyncIterable<StreamGroup> {
    const share = plan.share ?? (plan.core ? pace.inputs : Math.min(1, target.effort));
    for await (const planned of plan.inputs(new Random(seed, plan.name))) {
      if (planned === 'unsupported') {
        notes.unsupported++;
        continue;
      }
      // Where only a timer can tell that output is missing, each failure costs a wait.
      const most = target.executors[planned.role].timing.idles ? pace.failures : Math.min(20, pace.failures);
      if (!writtenClaimOf(planned) && failures >= most) return;
      if (planned.essential || thinning.below(10_000 * pace.inputs) < 10_000 * share) yield* groupsOf(planned);
    }
  }

  return { groups, notes };
}

/** A check whose inputs do not depend on what the subject does with them. */
export function plannedCheck(plans: (target: Target) => Plan[]): Check {
  return (target) =>
    plans(target).map((plan) => {
      const unit: Unit = (seed) => plannedSource(target, plan, seed);
      return Object.assign(plan.core ? coreOf(unit, plan.core) : unit, { label: plan.name });
    });
}
