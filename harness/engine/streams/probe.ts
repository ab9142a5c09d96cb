import { toBuffer } from '../../core/bytes.ts';
import { type Case, chunksOf, fromChunks, type Role } from '../../core/case.ts';
import { cutAt } from '../../core/cuts.ts';
import { resolveOptions } from '../../core/options.ts';
import { Random } from '../../core/random.ts';
import { judge } from '../../oracles/judge.ts';
import { asExpected } from '../../oracles/uncut.ts';
import { draw } from '../../sources/checks/inputs.ts';
import { PACES, type Pace, type Profile } from '../../subjects/profile.ts';
import type { Failure, StreamRunner } from '../runner.ts';
import { probePace, probeTiming } from './probe-timing.ts';
import { probeTraits } from './probe-traits.ts';

/** A plain, complete case in three chunks. */
function plainCase({ subject, profile }: StreamRunner, role: Role): Case {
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
async function probeIsolation(runner: StreamRunner, plain: Case): Promise<Failure | undefined> {
  const { format } = runner.subject.space;
  const input = format.layout ? chunksOf(plain)[0] : plain.input;
  if (!input) return undefined;
  const alone: Case = { ...plain, input, ends: [input.length] };
  const solo = await runner.run(alone, undefined, 'patient');
  // A subject that trips on its own is no worse for having company. The checks will find that fault.
  if (solo.fault || solo.events.some((event) => 'crash' in event)) return undefined;
  const expect = asExpected(solo);
  for (const cut of new Set([1, 2, input.length >> 1, input.length - 1])) {
    if (cut < 1 || cut >= input.length) continue;
    const test: Case = { ...alone, twin: [input.subarray(0, cut)], pinned: { id: '', expect } };
    const expected = runner.modelled(test);
    const fault = judge(expected, await runner.run(test, expected, 'patient'), test.ends);
    if (fault) return runner.failure(test, expected, fault);
  }
  return undefined;
}

/** Learns how long a server takes, and looks for state that its connections or its datagrams share. */
async function probeServer(runner: StreamRunner, plain: Case): Promise<Failure | undefined> {
  const { server, modelled } = runner.subject;
  const calibrate = (): Promise<void> | undefined =>
    runner.executors.decode.calibrate?.({ test: plain, expected: modelled ? runner.modelled(plain) : undefined });
  if (server?.transport === 'tcp') {
    await calibrate();
    return probeIsolation(runner, plain);
  }
  // Before any other datagram has left something behind.
  const test: Case = { ...plain, ...fromChunks([Buffer.from('ab'), Buffer.from('c')]) };
  const { expected, fault } = await runner.examine(test, 'patient');
  await calibrate();
  return fault?.site === 'carried' ? runner.failure(test, expected, fault) : undefined;
}

/** Learns the subject's timing, pace and dialect. `shared` is set, and the dialect unknown, if its instances share state. */
export async function probe(runner: StreamRunner): Promise<{ profile: Profile; shared?: Failure }> {
  const { roles, modelled } = runner.subject;
  let values = false;
  const timing: Profile['timing'] = {};
  const order = Object.keys(PACES) as Pace[];
  let pace: Pace = 'fast';
  let shared: Failure | undefined;
  for (const role of roles) {
    const plain = plainCase(runner, role);
    const local = !runner.subject.executor;
    const { server } = runner.subject;
    if (server) {
      shared = await probeServer(runner, plain);
      timing[role] = runner.executors[role].timing;
      pace = 'socket';
      continue;
    }
    timing[role] = local ? await probeTiming(runner, plain) : runner.executors[role].timing;
    if (!modelled) values = (await runner.run(plain, undefined, 'patient')).events.some((event) => 'value' in event);
    if (role === 'decode' && local) shared = await probeIsolation(runner, plain);
    if (shared) break;
    pace = order[Math.max(order.indexOf(pace), order.indexOf(await probePace(runner, plain)))];
  }
  const dialect = shared ? runner.profile : await probeTraits(runner);
  const profile = {
    traits: dialect.traits,
    shown: dialect.shown,
    timing,
    pace,
    style: runner.executors[roles[0]].style,
    values,
  };
  runner.adopt(profile);
  return { profile, shared };
}
