import { NO_BYTES } from '../../core/bytes.ts';
import type { Case } from '../../core/case.ts';
import type { CheckName } from '../../core/check-names.ts';
import type { Options } from '../../core/format.ts';
import { readCase, type StoredCase } from '../../core/stored-case.ts';
import type { Fault } from '../../core/transcript.ts';
import { growthFault, measurable, searchGrowth, workloadOf } from '../../oracles/cost.ts';
import { DrainingExaminer } from '../../run/worker/draining-examiner.ts';
import type { Reply, UnitRef } from '../../run/worker/protocol.ts';
import type { Target, Unit } from '../../sources/checks/check.ts';
import { checks } from '../../sources/checks/registry.ts';
import { termsOf } from '../../sources/checks/vectors.ts';
import type { Arena } from '../../sources/fuzz/mutator.ts';
import { heartbeat } from '../../subjects/heartbeat.ts';
import type { LoadedSubject } from '../../subjects/validate.ts';
import { wait } from '../../subjects/wait.ts';
import { type Searched, search } from '../loop.ts';
import type { Failure, StreamRunner } from '../runner.ts';
import type { Bench, Opening } from '../suite.ts';
import { type EncoderOutput, encoderOutputs, unitFor } from './encoder-output.ts';
import { type Evidence, evidenceOf } from './evidence.ts';
import { minimise, stepsFrom } from './minimise.ts';
import { probe } from './probe.ts';

/** How long a timer that a case left behind is given to go off. */
const LINGER_MS = 1200;

/** The bench for a decoder or an encoder: its cases are chunks of bytes. */
export class StreamBench implements Bench {
  readonly runner: StreamRunner;
  readonly #opening: Opening;
  readonly #units = new Map<CheckName, Unit[]>();

  constructor(candidate: LoadedSubject, opening: Opening) {
    this.runner = new DrainingExaminer(candidate);
    if (opening.profile) this.runner.adopt(opening.profile);
    this.#opening = opening;
  }

  probe(): ReturnType<Bench['probe']> {
    for (const vector of this.#opening.vectors) termsOf(this.runner.subject.space.format, vector);
    return probe(this.runner);
  }

  units(check: CheckName): number {
    // It cannot be thinned, only left out.
    if (check === 'growth') return Number(measurable(this.runner) && this.#opening.effort >= 0.2);
    return this.#unitsOf(check).length;
  }

  async search({ check, index }: UnitRef, seed: number, onFailure?: (failure: Failure) => void): Promise<Searched> {
    if (check === 'growth') return searchGrowth(this.runner, this.#target);
    return search(this.runner, this.#unitsOf(check)[index], { seed, effort: this.#opening.effort }, onFailure);
  }

  encoded(wishes: Options[]): Promise<EncoderOutput[]> {
    return encoderOutputs(this.runner, wishes);
  }

  async interoperate(offered: EncoderOutput[]): Promise<Reply<'interoperate'>> {
    const chosen = unitFor(this.runner, offered);
    return chosen ? { ...(await search(this.runner, chosen.unit, { seed: 0, effort: 1 })), sound: chosen.sound } : null;
  }

  async arena(): Promise<Arena> {
    return new (await import('../../sources/fuzz/stream-mutator.ts')).StreamArena(this.runner, this.#target);
  }

  async compareWith(candidate: LoadedSubject): Promise<void> {
    this.runner.rival = new DrainingExaminer(candidate);
    await probe(this.runner.rival);
  }

  minimise(failure: Failure): Promise<Failure> {
    return minimise(this.runner, failure);
  }

  stepsFrom(test: Case): Case[] {
    return stepsFrom(this.runner, test);
  }

  async attempt(test: Case): Promise<void> {
    await this.runner.examine(test, 'quick');
  }

  async confirm(given: Case): Promise<Evidence | null> {
    if (given.audit === 'growth') {
      const workload = workloadOf(this.#target, given);
      const growth = workload && (await growthFault(this.runner, workload));
      return growth ? evidenceOf(this.runner, given, growth) : null;
    }
    // With the rival's result written into it, a finding replays without the rival.
    const expect = await this.runner.rivalsResult(given);
    const test = expect ? { ...given, pinned: { id: `as ${this.runner.rival?.subject.name}`, expect } } : given;
    const { expected, transcript, fault } = await this.runner.examine(test, 'patient');
    return fault ? evidenceOf(this.runner, test, fault, expected, transcript) : null;
  }

  describe(known: Case | undefined, fault: Fault): Evidence {
    const { runner } = this;
    const { roles, space, modelled } = runner.subject;
    const test = known ?? { role: roles[0], options: space.base, input: NO_BYTES, ends: [] };
    return evidenceOf(runner, test, fault, modelled ? runner.modelled(test) : undefined);
  }

  read(stored: StoredCase): Case | undefined {
    const { space, roles } = this.runner.subject;
    const test = readCase(space.format, stored);
    const options = roles.includes(test.role) ? space.express(test.options, test.role) : undefined;
    return options && { ...test, options };
  }

  async linger(always: boolean): Promise<void> {
    const { executors, subject } = this.runner;
    if (!always && !subject.roles.every((role) => executors[role].timing.idles)) return;
    heartbeat.inCase(true);
    const how = await wait({ orIdle: true, limitMs: LINGER_MS });
    heartbeat.inCase(false);
    if (how === 'timeout')
      for (const executor of Object.values(executors)) executor.timing = { ...executor.timing, idles: false };
  }

  get #target(): Target {
    const { subject, profile } = this.runner;
    const { vectors, effort } = this.#opening;
    return { ...subject, traits: profile.traits, vectors, effort };
  }

  #unitsOf(check: keyof typeof checks): Unit[] {
    const units = this.#units.get(check) ?? checks[check].units(this.#target);
    this.#units.set(check, units);
    return units;
  }
}
