import { toBuffer } from '../../core/bytes.ts';
import { chunksOf, decodeCase, fromChunks, type StreamCase } from '../../core/case.ts';
import { cutAt } from '../../core/cuts.ts';
import { draw } from '../../core/draw.ts';
import type { Failure } from '../../core/failure.ts';
import type { Side } from '../../core/format.ts';
import { resolveOptions } from '../../core/options.ts';
import { Problem } from '../../core/problem.ts';
import { Random } from '../../core/random.ts';
import { type Profile, paceOf } from '../../executors/profile.ts';
import { judge } from '../../oracles/judge.ts';
import { asExpected } from '../../oracles/uncut.ts';
import type { Probed } from '../suite.ts';
import type { Review } from './probe-samples.ts';
import { BLANK_NORMALIZE, crashingSamples, encodedSamples, reviewSamples, WRITE_ONLY } from './probe-samples.ts';
import { isIdle, probeTiming } from './probe-timing.ts';
import { probeTraits } from './probe-traits.ts';
import type { StreamRunner } from './runner.ts';

/** A plain, complete case in three chunks. */
function plainCase({ subject, profile }: StreamRunner, role: Side): StreamCase {
  const { format, base } = subject.space;
  const options = resolveOptions(format, base);
  const random = new Random('plain');
  if (role === 'encode') {
    const lists = format.encoding ? draw(format.encoding.generate(options), 32, random) : [];
    const small = lists
      .flat()
      .filter((message) => message.length > 0)
      .toSorted((a, b) => a.length - b.length);
    return { role, options: base, ...fromChunks(small.slice(0, 3)) };
  }
  const longest = (): Buffer =>
    draw(format.generate(options, profile.traits).valid, 8, random)
      .map(toBuffer)
      .reduce((a, b) => (b.length > a.length ? b : a));
  const input = format.probes?.(options)[0] ?? longest();
  const ends = format.layout?.(input, options, profile.traits).map((span) => span.end);
  return {
    role,
    options: base,
    input,
    ...cutAt(input.length, ends?.slice(0, 2) ?? [input.length >> 2, input.length >> 1]),
  };
}

/**
 * Looks for state that instances share. It comes before all else, in a process where nothing has gone wrong yet:
 * once one case leaves something behind, no later one can be trusted.
 */
async function probeIsolation(runner: StreamRunner, plain: StreamCase): Promise<Failure | undefined> {
  const { format } = runner.subject.space;
  const input = format.layout ? chunksOf(plain)[0] : plain.input;
  if (!input) return undefined;
  const alone: StreamCase = { ...plain, input, ends: [input.length] };
  const solo = await runner.run(alone, undefined, 'patient');
  // A subject that trips on its own is no worse for having company. The checks will find that fault.
  if (solo.fault || solo.events.some((event) => 'crash' in event)) return undefined;
  const expect = asExpected(solo);
  for (const cut of new Set([1, 2, input.length >> 1, input.length - 1])) {
    if (cut < 1 || cut >= input.length) continue;
    const test: StreamCase = {
      ...alone,
      interleaved: [input.subarray(0, cut)],
      claim: { type: runner.subject.normalizer ? 'recording' : 'vector', id: '', expect },
    };
    const expected = runner.modelled(test);
    const fault = judge(expected, await runner.run(test, expected, 'patient'), test.ends);
    if (fault) return runner.failure(test, expected, fault);
  }
  return undefined;
}

/** Learns how long a server takes, and looks for state that its connections or its datagrams share. */
async function probeServer(runner: StreamRunner, plain: StreamCase): Promise<Failure | undefined> {
  const { server, modelled } = runner.subject;
  const calibrate = (): Promise<void> | undefined =>
    runner.executors.decode.calibrate?.({ test: plain, expected: modelled ? runner.modelled(plain) : undefined });
  if (server?.transport === 'tcp') {
    await calibrate();
    return probeIsolation(runner, plain);
  }
  // Before any other datagram has left something behind.
  const test: StreamCase = { ...plain, ...fromChunks([Buffer.from('ab'), Buffer.from('c')]) };
  const { expected, fault } = await runner.evaluate(test, 'patient');
  await calibrate();
  return fault?.site === 'carried' ? runner.failure(test, expected, fault) : undefined;
}

/** A subject that cannot even be made has a mistake in its file, not a fault to find. */
async function probeFactory(runner: StreamRunner, plain: StreamCase): Promise<void> {
  const { fault } = await runner.run(plain, undefined, 'patient');
  if (fault?.inFactory) throw new Problem(`${plain.role}r: ${fault.summary}`);
}

/** Whether a stream with no readable side gives nothing where its model has frames. */
async function isMute(runner: StreamRunner, plain: StreamCase): Promise<boolean> {
  const { writeOnly, events } = await runner.run(plain, undefined, 'patient');
  return writeOnly === true && !events.some((event) => 'frame' in event);
}

/** Whether it has an encoder that is given neither a format's messages nor its own. */
function hasSpareEncoder({ subject: { definition, roles, messages } }: StreamRunner): boolean {
  return (definition.encoder ?? definition.encode) !== undefined && !roles.includes('encode') && !messages;
}

async function encoderNotes(runner: StreamRunner): Promise<string[]> {
  const { samples, space } = runner.subject;
  if (!hasSpareEncoder(runner) || !runner.executors.encode.reencode) return [];
  let refusal: string | undefined;
  for (const input of samples.slice(0, 8)) {
    const test: StreamCase = { ...decodeCase(space.base, input, [input.length]), claim: { type: 'round-trip' } };
    ({ refusal } = (await runner.evaluate(test)).transcript);
    if (refusal === undefined) return [];
  }
  return [`Its encoder was not tested: it refuses what its decoder gives (${refusal}).`];
}

/** Learns the subject's timing and dialect. If it is `unusable`, or its instances share state, the dialect stays unknown. */
export async function probe(runner: StreamRunner, gaveFrames?: () => Promise<boolean>): Promise<Probed> {
  const { subject, executors } = runner;
  const { roles, space, modelled } = subject;
  const timing: Profile['timing'] = {};
  let review: Review = { notes: [] };
  let shared: Failure | undefined;
  let samples: Buffer[] | undefined;

  if (subject.messages) {
    executors.encode.timing = { ...executors.encode.timing, idles: await isIdle() };
    timing.encode = executors.encode.timing;
    const encoded = await encodedSamples(runner);
    if (typeof encoded === 'string') return { profile: runner.profile, unusable: encoded, notes: [] };
    if (!modelled && !subject.samples.length) samples = encoded;
    subject.samples.push(...(samples ?? []));
  }
  for (const role of roles) {
    const plain = plainCase(runner, role);
    const executor = executors[role];
    const local = executor.place === 'worker' && role === 'decode';
    // The normalizer learns from a first run whether frames are strings.
    if (subject.normalizer && role === 'decode') await runner.run(plain, undefined, 'patient');
    if (executor.place === 'socket') shared = await probeServer(runner, plain);
    if (executor.place === 'process') await probeFactory(runner, plain);
    if (executor.place === 'worker') await probeTiming(runner, plain);
    if (!modelled && !shared) review = await reviewSamples(runner, gaveFrames);
    else if (local && executor.style === 'node-stream' && (await isMute(runner, plain)))
      review = { unusable: WRITE_ONLY, notes: [] };
    if (subject.normalizer?.blank) review = { unusable: BLANK_NORMALIZE, notes: [] };
    timing[role] = executor.timing;
    if (local && !review.unusable) shared = await probeIsolation(runner, plain);
    if (shared || review.unusable) break;
  }
  const { traits, shown } = shared || review.unusable ? runner.profile : await probeTraits(runner);
  const used = roles.map((role) => executors[role]);
  const textual = subject.normalizer?.textual;
  const profile = {
    traits,
    shown,
    timing,
    pace: paceOf(space.format, used),
    style: used[0].style,
    consumerActs: executors.decode.consumerActs,
    textual,
    samples,
    structured: review.structured,
    onlyReplies: review.onlyReplies,
  };
  runner.adopt(profile);
  const notes = [...(subject.notes ?? []), ...review.notes, ...(await encoderNotes(runner))];
  const crashes = shared || review.unusable ? [] : await crashingSamples(runner);
  return {
    profile,
    crashes,
    shared,
    unusable: review.unusable,
    idleEncoder: hasSpareEncoder(runner) && !executors.encode.reencode,
    notes,
  };
}
