// What a decoder holds for a peer that does not finish its frame, claims a huge one, or sends data that expands.

import { KIB, MIB, showSize } from '../../core/byte-size.ts';
import { join } from '../../core/bytes.ts';
import { bytesFed, decodeCase, type StreamCase } from '../../core/case.ts';
import type { Expectation } from '../../core/expectation.ts';
import type { Fault, Transcript } from '../../core/transcript.ts';
import { PACES } from '../../executors/profile.ts';
import { HUGE, limitOf, wellOver } from '../../oracles/holding.ts';
import type { Group, SourceNotes, StreamSource, Unit } from '../source.ts';
import type { Target } from './check.ts';
import { claimsOf, countsOf, type Endless, endlessCase, endlessInputs, formatsEndless } from './endless-inputs.ts';
import { expandingInputs } from './expanding-inputs.ts';

/** Where no limit is stated: how much is fed, and how many branches that may take. A comparison goes further. */
const UNSTATED = { bytes: 17 * MIB, steps: 2e6 };
const COMPARED = { bytes: 34 * MIB, steps: 6e6 };
/** Less than this may be the noise of measuring, so a shorter case can show nothing. */
const LEAST_HELD = MIB / 2;
/** However slow the subject, a case goes past the commonest limit of all. */
const LEAST_FED = 72 * KIB;
const EXPANDED = 8 * MIB;
const CURE = 'If it has a limit, state that as "maxBuffered" to have it tested.';

type Outcome = Partial<Transcript> & { fault?: Fault };
type Steps<R = void> = AsyncGenerator<Group<StreamCase, Expectation, Transcript>, R>;

async function* run(test: StreamCase): Steps<Outcome> {
  let outcome: Outcome = {};
  const judged = (_: StreamCase, fault: Fault | undefined, transcript: Transcript): boolean => {
    const { events, held, dropped, steps } = transcript;
    outcome = { events, held, dropped, steps, fault };
    return true;
  };
  yield { test, alone: true, cases: () => [test], judged };
  return outcome;
}

const weighed = (test: StreamCase): StreamCase => ({ ...test, weigh: true, claim: { type: 'holds' } });

/** As long a case as can be afforded, going by a short one. Nothing if that one already meets an end. */
async function* affordable(
  target: Target,
  endless: Endless,
  { bytes, steps: most }: typeof UNSTATED,
): Steps<StreamCase | undefined> {
  const short = endlessCase(target, endless, 4 * KIB, 32 * KIB);
  const { events, dropped = 0, steps = 0, fault } = yield* run({ ...short, claim: { type: 'holds' } });
  if (!events || events.length || dropped > 16 || fault) return undefined;
  const total = Math.min(bytes, Math.max(LEAST_FED, (most * bytesFed(short)) / Math.max(1, steps)));
  return endlessCase(target, endless, Math.ceil(total / 12), total);
}

async function* withoutEnd(target: Target, remarks: Record<string, string>): Steps {
  const limit = limitOf(target.judged, { options: target.space.base, again: 1 });
  if (limit === undefined) {
    for (const endless of (await endlessInputs(target, HUGE / 2)).slice(0, 3)) {
      const test = yield* affordable(target, endless, UNSTATED);
      if (!test || bytesFed(test) < LEAST_HELD) continue;
      const { held = 0, events } = yield* run(weighed(test));
      if (events?.length || held < Math.max(LEAST_HELD, bytesFed(test) / 2)) continue;
      remarks.limit = `It keeps an unfinished frame without limit, as far as was tried: ${showSize(bytesFed(test))}. ${CURE}`;
      return;
    }
    return;
  }
  const total = 1.5 * limit + 2 * MIB;
  const chunk = Math.ceil(limit > 128 * KIB ? Math.max(64 * KIB, limit / 16) : Math.max(512, limit / 2));
  // A format's limit is on its frames, and says nothing of other parts of the input.
  const all = target.judged.subject.maxBuffered
    ? await endlessInputs(target, Math.ceil(2 * total))
    : formatsEndless(target);
  for (const endless of all) if ((yield* run(weighed(endlessCase(target, endless, chunk, total)))).fault) return;
}

async function* claimed(target: Target): Steps {
  const starts = formatsEndless(target).map(({ start }) => start);
  // Only a claim of gigabytes shows in a process's address space.
  const sizes =
    target.executors.decode.weighs === 'held' ? [2 * HUGE, 2 ** 31 - 2 ** 16] : [2 ** 31 - 2 ** 16, 2 ** 32 - 2 ** 16];
  for (const size of sizes) starts.push(...(await claimsOf(target, size)));
  starts.push(...(await countsOf(target, sizes[0] / 4)));
  for (const start of starts)
    if ((yield* run(weighed(decodeCase(target.space.base, join(start, 'aaaa'))))).fault) return;
}

async function* expanded(target: Target, remarks: Record<string, string>): Steps {
  const { maxBuffered: limit } = target.judged.subject;
  const size = limit === undefined ? EXPANDED : Math.ceil(Math.min(1.3 * wellOver(limit, {}) + EXPANDED, 1000 * MIB));
  for (const input of await expandingInputs(target, size, limit !== undefined)) {
    const { held = 0, fault } = yield* run(weighed(decodeCase(target.space.base, input)));
    if (fault) return;
    if (limit === undefined && held > size / 2)
      remarks.expansion = `It holds all that its input expands to, without limit, as far as was tried: ${showSize(size)} from ${showSize(input.length)}. ${CURE}`;
  }
}

function sourceOf(steps: (remarks: Record<string, string>) => Steps, partial = false): StreamSource {
  const notes = { remarks: {}, partial } satisfies SourceNotes;
  return { notes, groups: () => steps(notes.remarks) };
}

const takesEndlessInput = ({ executors: { decode }, pace }: Target): boolean =>
  decode.weighs === 'held' && decode.style !== 'one-shot' && !PACES[pace].costly;

/** These cases cannot be thinned, so a low effort leaves them out unless a limit is stated. */
export function limitUnits(target: Target): Unit[] {
  const { weighs } = target.executors.decode;
  const isStated = target.judged.subject.maxBuffered !== undefined;
  if (!target.roles.includes('decode') || (target.effort < 0.2 && !isStated)) return [];
  const units: Unit[] = [];
  if (takesEndlessInput(target)) units.push(() => sourceOf((remarks) => withoutEnd(target, remarks)));
  if (weighs === 'held') units.push(() => sourceOf((remarks) => expanded(target, remarks)));
  // A process's peak only ever rises, so it has to be a new one. And it says nothing of what the subject keeps.
  const byPeak = weighs === 'reserved';
  if (weighs && !PACES[target.pace].costly)
    units.push(Object.assign(() => sourceOf(() => claimed(target), byPeak), { fresh: byPeak }));
  if (isStated && weighs !== 'held') {
    const remarks = { limit: 'Its "maxBuffered" was not tested, since its memory cannot be measured.' };
    units.push(() => ({ notes: { remarks }, groups: () => [] }));
  }
  return units.map((unit) => Object.assign(unit, { label: 'limits' }));
}

/** Notices a limit that has come or gone since the other version. */
export function comparedLimits(target: Target): Unit[] {
  async function* steps(): Steps {
    for (const endless of (await endlessInputs(target, HUGE / 2 + 8 * MIB)).slice(0, 3)) {
      const test = (yield* affordable(target, endless, COMPARED)) ?? endlessCase(target, endless, 16 * KIB, 256 * KIB);
      if ((yield* run({ ...test, claim: { type: 'peer' } })).fault) return;
    }
  }
  return target.roles.includes('decode') && takesEndlessInput(target) ? [() => sourceOf(steps)] : [];
}
