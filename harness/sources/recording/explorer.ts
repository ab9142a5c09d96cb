// Chooses the inputs of a recording.

import { storeBytes } from '../../core/bytes.ts';
import type { Case, StreamCase } from '../../core/case.ts';
import { decodeCase, whole } from '../../core/case.ts';
import { sum } from '../../core/group.ts';
import { behaviourPlans, behaviourSearches } from '../checks/against.ts';
import type { Target } from '../checks/check.ts';
import { plannedSource } from '../checks/planned-source.ts';
import type { Unit } from '../source.ts';
import type { Features } from './features.ts';
import { ACCEPTED, FeatureReader } from './features.ts';

/** An input for a recording, with what it is there for. */
export interface Chosen<C extends Case = Case> {
  test: C;
  reason: string;
}

/** The most characters of output that a vector may have, unless it is a sample. */
const LONGEST_OUTPUT = 2500;
const LONGEST_INPUT = 70_100;
const MOST_CHOSEN = 300;
export const SAMPLE = 'A sample';

const weightOf = ({ input, messages = [] }: StreamCase): number =>
  input.length + sum(messages, ({ json }) => json.length);

export class Explorer {
  readonly #target: Target;
  readonly #reader: FeatureReader;
  readonly #tried = new Set<string>();
  /** The smallest input so far with each feature. */
  readonly #holders = new Map<string, { test: StreamCase; features: Features }>();

  constructor(target: Target) {
    this.#target = target;
    this.#reader = new FeatureReader(target.judged);
  }

  /** The sources whose inputs are considered. Those that are guided have to run in order to go on. */
  get stages(): Unit[] {
    const target = this.#target;
    return [
      ...behaviourPlans(target).map((plan) => (seed: number) => plannedSource(target, plan, seed)),
      ...behaviourSearches(target),
    ];
  }

  /** The inputs that are still in the running, for a worker that has to take over. */
  get candidates(): StreamCase[] {
    return [...new Set([...this.#holders.values()].map(({ test }) => test))];
  }

  async consider({ role, options, input, ends, messages: given }: StreamCase): Promise<void> {
    const messages = role === 'encode' ? given : undefined;
    const values = messages?.map(({ json }) => json).join() ?? '';
    const key = `${role} ${role === 'encode' && ends} ${JSON.stringify(options)} ${values} ${input.toString('latin1')}`;
    if (!(input.length || values) || input.length > LONGEST_INPUT || this.#tried.has(key)) return;
    this.#tried.add(key);
    const test: StreamCase = { role, options, input, messages, ends: role === 'decode' ? whole(input) : ends };
    if (values.length > 1200 || (input.length > 512 && JSON.stringify(storeBytes(input)).length > 1200)) return;
    for (const each of this.#withEncoder(test)) await this.#hold(each);
  }

  /** The case, and then the one in which the encoder gets its frames, if it can. */
  #withEncoder(test: StreamCase): StreamCase[] {
    return test.role === 'decode' && this.#target.executors.encode.reencode
      ? [test, { ...test, reencoded: true }]
      : [test];
  }

  /** A case of the encoder counts only for what decoding alone does not show, and only if that gives frames and no error. */
  async #featuresOf(test: StreamCase, longest: number): Promise<Features | undefined> {
    if (!test.reencoded) return this.#reader.of(test, longest);
    const decoded = await this.#reader.of({ ...test, reencoded: undefined }, longest);
    const all = decoded?.has(ACCEPTED) ? await this.#reader.of(test, longest) : undefined;
    const own = [...(all ?? [])].filter(([feature]) => !decoded?.has(feature));
    return all && new Map(own.map(([feature, words]) => [`encoded ${feature}`, `${words}, encoded again`]));
  }

  async #hold(test: StreamCase): Promise<void> {
    const features = await this.#featuresOf(test, LONGEST_OUTPUT);
    for (const feature of features?.keys() ?? []) {
      const holder = this.#holders.get(feature)?.test;
      if (features && (!holder || weightOf(test) < weightOf(holder))) this.#holders.set(feature, { test, features });
    }
  }

  /** After the inputs that are `kept` and the samples, each time the one that adds most for its size. */
  async choose(kept: readonly StreamCase[]): Promise<Chosen<StreamCase>[]> {
    const { samples, space, roles } = this.#target;
    const fresh = samples.filter(
      (input) =>
        roles.includes('decode') && input.length <= LONGEST_INPUT && !kept.some((test) => test.input.equals(input)),
    );
    const chosen = fresh.map(
      (input): Chosen<StreamCase> => ({
        test: decodeCase(space.base, input),
        reason: SAMPLE,
      }),
    );
    for (const { test } of [...chosen])
      for (const encoded of this.#withEncoder(test).slice(1))
        if (await this.#featuresOf(encoded, LONGEST_OUTPUT))
          chosen.push({ test: encoded, reason: `${SAMPLE}, encoded again` });
    const covered = new Set<string>();
    for (const test of [...kept, ...chosen.map((each) => each.test)])
      for (const feature of (await this.#featuresOf(test, Number.POSITIVE_INFINITY))?.keys() ?? [])
        covered.add(feature);

    let left = [...new Map([...this.#holders.values()].map(({ test, features }) => [test, [...features]]))];
    while (chosen.length < MOST_CHOSEN) {
      left = left
        .map(
          ([test, features]) => [test, features.filter(([feature]) => !covered.has(feature))] as (typeof left)[number],
        )
        .filter(([, features]) => features.length);
      if (!left.length) break;
      const worth = ([test, features]: (typeof left)[number]): number =>
        features.length / (100 + Math.min(weightOf(test), 600));
      const [test, features] = left.reduce((best, each) => (worth(each) > worth(best) ? each : best));
      for (const [feature] of features) covered.add(feature);
      chosen.push({ test, reason: `Covers ${features[0][1]}` });
    }
    return chosen;
  }
}
