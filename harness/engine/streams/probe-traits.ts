import { fromChunks, type StreamCase, whole } from '../../core/case.ts';
import { cutAt } from '../../core/cuts.ts';
import { sameResult } from '../../core/expectation.ts';
import type { Observer, Options, Side, Traits } from '../../core/format.ts';
import { resolveOptions, sensible } from '../../core/options.ts';
import type { TraitReport } from '../../core/result.ts';
import type { Transcript } from '../../core/transcript.ts';
import { judge } from '../../oracles/judge.ts';
import type { StreamRunner } from './runner.ts';

interface Probe {
  test: StreamCase;
  transcript: Transcript;
}

/** The subject's options with `changes`, if it varies them all. */
function changed({ subject: { space } }: StreamRunner, changes: Partial<Options>): Options | undefined {
  const options = { ...space.base, ...changes };
  return Object.keys(changes).every((name) => space.varies.includes(name)) && sensible(space.format, options)
    ? options
    : undefined;
}

function probeCases(runner: StreamRunner, role: Side): StreamCase[] {
  const { format, base } = runner.subject.space;
  const choices = [base, ...(format.probeOptions ?? []).map((changes) => changed(runner, changes))];
  return choices.flatMap((options): StreamCase[] => {
    if (!options) return [];
    if (role === 'encode') return [{ role, options, ...fromChunks([Buffer.from('abcdefgh')]) }];
    return (format.probes?.(resolveOptions(format, options)) ?? []).map((input) => ({
      role,
      options,
      input,
      ends: whole(input),
    }));
  });
}

/** A decoder resumes if a frame ever follows an error: in the same chunk, or in a later one. */
async function probeAfterError(runner: StreamRunner, probes: readonly Probe[]): Promise<string | undefined> {
  let seen: string | undefined;
  for (const { test, transcript } of probes) {
    const { steps } = runner.modelled(test, { ...runner.profile.traits, afterError: 'resume' });
    const error = steps.findIndex((step) => step.error === 'too-long');
    if (error < 0 || error === steps.length - 1) continue;
    const { format } = runner.subject.space;
    const spans = format.layout?.(test.input, resolveOptions(format, test.options), runner.profile.traits) ?? [];
    const apart = await runner.run(
      {
        ...test,
        ...cutAt(
          test.input.length,
          spans.map((span) => span.end),
        ),
      },
      undefined,
      'patient',
    );
    if (transcript.hidesErrors) {
      const fits = (afterError: string): boolean =>
        !judge(runner.modelled(test, { ...runner.profile.traits, afterError }), transcript, test.ends);
      if (fits('resume') && !fits('stop')) return 'resume';
    }
    for (const { events } of [transcript, apart]) {
      const first = events.findIndex((event) => 'error' in event);
      if (first >= 0 && events.slice(first).some((event) => 'frame' in event)) return 'resume';
    }
    seen = 'stop';
  }
  return seen;
}

/** Finds the values of the traits that the subject did not declare. */
export async function probeTraits(
  runner: StreamRunner,
): Promise<{ traits: Traits; shown: Record<string, TraitReport> }> {
  const { space, declared, roles, modelled } = runner.subject;
  const traits = { ...runner.profile.traits };
  const shown: Record<string, TraitReport> = {};
  for (const [name, value] of Object.entries(declared)) shown[name] = { value, source: 'declared' };
  const open = Object.entries(space.format.traits ?? {}).filter(
    ([name, { role }]) => !(name in declared) && (!role || roles.some((side) => side === role)),
  );
  if (!modelled || !open.length) return { traits, shown };
  const settle = (name: string, value: string | undefined): void => {
    if (value === undefined) return;
    traits[name] = value;
    shown[name] = { value, source: 'probed' };
  };

  const probes: Probe[] = [];
  for (const test of roles.flatMap((role) => probeCases(runner, role))) {
    probes.push({ test, transcript: await runner.run(test, undefined, 'patient') });
  }
  const observer: Observer<Options> = async (input, changes = {}, cuts = []) => {
    const options = changed(runner, changes);
    return (
      options && runner.run({ role: 'decode', options, input, ...cutAt(input.length, cuts) }, undefined, 'patient')
    );
  };
  for (const [name, spec] of open) {
    if (name === 'afterError') settle(name, await probeAfterError(runner, probes));
    else if (spec.observe) settle(name, await spec.observe(observer, resolveOptions(space.format, space.base)));
  }

  // The rest are fitted: each in turn takes the value that explains the most probes, until none moves.
  const fitted = open.filter(([name, spec]) => name !== 'afterError' && !spec.observe);
  const fit = (trial: Traits): number =>
    probes.filter(({ test, transcript }) => {
      const expected = runner.modelled(test, trial);
      return !expected.open || expected.steps.length
        ? !judge(expected, { ...transcript, untimed: true }, test.ends)
        : false;
    }).length;
  let best = fit(traits);
  const moves = fitted.flatMap(([name, spec]) =>
    spec.values.filter((value) => !spec.unprobed?.includes(value)).map((value) => ({ [name]: value })),
  );
  const pairs = moves.flatMap((move, index) => moves.slice(0, index).map((other) => ({ ...other, ...move })));
  const improve = (changes: readonly Traits[]): boolean => {
    const before = best;
    for (const change of changes) {
      const score = best < probes.length ? fit({ ...traits, ...change }) : 0;
      if (score <= best) continue;
      Object.assign(traits, change);
      best = score;
    }
    return best > before;
  };
  // Two traits can explain the same probe, so when no single change helps, two at once may.
  while (improve(moves) || improve(pairs));
  for (const [name, spec] of fitted) {
    const matters = (value: string): boolean =>
      !spec.unprobed?.includes(value) &&
      probes.some(
        ({ test }) => !sameResult(runner.modelled(test, traits), runner.modelled(test, { ...traits, [name]: value })),
      );
    if (spec.values.some(matters)) settle(name, traits[name]);
  }
  return { traits, shown };
}
