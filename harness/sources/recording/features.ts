// What one input shows of a decoder: the branches that it takes, the boundaries that it sits on, and the values that it gives.

import { basename } from 'node:path';
import { toBuffer } from '../../core/bytes.ts';
import type { StreamCase } from '../../core/case.ts';
import { count } from '../../core/difference.ts';
import { isStructured } from '../../core/frame.ts';
import { sum } from '../../core/group.ts';
import { isRecord } from '../../core/problem.ts';
import { repliesOf } from '../../core/replies.ts';
import { CLASS_KEY, visibleKey } from '../../core/snapshot.ts';
import { framesIn } from '../../core/transcript.ts';
import { isOwnFile } from '../../coverage/own-code.ts';
import { clearCounters } from '../../coverage/reach.ts';
import { counters, countersUsed, watchComparisons } from '../../coverage/runtime.ts';
import { instrumentedModules } from '../../coverage/scripts.ts';
import type { Judged } from '../../oracles/oracle.ts';

/** Each feature with a few words on it, for the recording. */
export type Features = Map<string, string>;

/** The feature of an input that gives frames and no error. */
export const ACCEPTED = 'accepted';

/** A map's keys may be the input's own words, and each would count as a field. */
const MOST_FIELDS = 96;
const MOST_ERRORS = 48;
/** A value nested deeper is hard to read, and may pass the limit of a vector file. */
const DEEPEST = 12;

const isTooDeep = (json: unknown, room = DEEPEST): boolean =>
  typeof json === 'object' && json !== null && (!room || Object.values(json).some((item) => isTooDeep(item, room - 1)));

function valueClasses(value: unknown): string[] {
  if (typeof value === 'number' && Number.isInteger(value)) {
    const bits = [...(value >>> 0).toString(2)]
      .reverse()
      .flatMap((bit, place) => (bit === '1' && value > 0 ? `bit ${place}` : []));
    return [value < 0 ? 'negative' : value === 0 ? 'zero' : value < 2 ** 32 ? 'positive' : 'huge', ...bits];
  }
  if (typeof value !== 'string') return [typeof value === 'number' ? 'a fraction' : String(value)];
  const { length } = value;
  const kinds = Object.entries({
    'not ASCII': /[^\0-\x7f]/,
    'upper case': /[A-Z]/,
    'lower case': /[a-z]/,
    control: /[^ -\uffff]/,
    padded: /^\s|\s$/,
  });
  return [
    `of size ${length < 4 ? length : length < 126 ? 'small' : length < 256 ? 'medium' : 'large'}`,
    ...kinds.flatMap(([kind, pattern]) => (pattern.test(value) ? kind : [])),
  ];
}

export class FeatureReader {
  readonly #judged: Judged;
  readonly #fields = new Set<string>();
  readonly #errors = new Set<string>();
  readonly #names = new Map<number, string>();

  constructor(judged: Judged) {
    this.#judged = judged;
  }

  /** Nothing means that the input crashes or stalls the subject, or that its output is too long or deep to read. */
  async of(test: StreamCase, longest: number): Promise<Features | undefined> {
    const edges = new Set<string>();
    clearCounters();
    const run = await watchComparisons(
      (site, left, right) => {
        if (typeof left === 'number' && typeof right === 'number' && Math.abs(left - right) <= 1)
          edges.add(`${site} ${Math.sign(left - right)}`);
      },
      () => this.#judged.run(test, undefined, 'quick'),
    );
    const error = run.events.find((event) => 'error' in event);
    const frames = framesIn(run.events.slice(0, error && run.events.indexOf(error)));
    const replies = repliesOf(run) ?? [];
    if (
      run.fault ||
      run.untested ||
      error?.crash ||
      sum(
        [...frames, ...replies],
        (frame) => 20 + (isStructured(frame) ? frame.$json.length : Math.min(frame.length, 300)),
      ) > longest
    )
      return undefined;

    const features: Features = new Map();
    // A branch that leads to a frame shows more than the same branch on the way to an error.
    const outcomes = frames.length && !error ? ['', ACCEPTED] : [''];
    if (outcomes.length > 1) features.set(ACCEPTED, 'a frame');
    for (let slot = 0, used = countersUsed(); slot < used; slot++) {
      const name = counters[slot] ? this.#nameOf(slot) : '';
      if (!name) continue;
      for (const outcome of outcomes) features.set(`${outcome} ${slot}`, `a branch of ${name}`);
      if (counters[slot] > 1 && outcomes.length > 1) features.set(`again ${slot}`, `a repeated branch of ${name}`);
    }
    for (const edge of edges) for (const outcome of outcomes) features.set(`${outcome} edge ${edge}`, 'a boundary');
    for (const [index, frame] of [...frames, ...replies].entries()) {
      const json = isStructured(frame)
        ? JSON.parse(frame.$json)
        : { $hex: toBuffer(frame).subarray(0, 300).toString('hex') };
      if (isTooDeep(json)) return undefined;
      this.#addValue(
        features,
        json,
        index < frames.length ? '' : 'a reply',
        isRecord(json) ? Object.keys(json).filter((key) => json[key] !== null).length : 0,
      );
    }
    features.set(
      `${test.role} ${Math.min(frames.length, 3)} ${error?.error} ${JSON.stringify(test.options)}`,
      error ? 'an error' : count(frames.length, 'frame'),
    );
    const words = error?.message.replace(/[^a-z ].*/i, '');
    if (
      words !== undefined &&
      (this.#errors.has(words) || (this.#errors.size < MOST_ERRORS && this.#errors.add(words)))
    )
      features.set(`error ${words}`, 'an error');
    return features;
  }

  /** `shape` tells kinds of frame apart, each of which should show every field with some value. */
  #addValue(features: Features, json: unknown, path: string, shape: number): void {
    if (!this.#fields.has(path) && (this.#fields.size >= MOST_FIELDS || path.length > 40)) return;
    this.#fields.add(path);
    const add = (kind: string): unknown => features.set(`${path} ${kind}`, `${path || 'a frame'}: ${kind}`);
    if (Array.isArray(json)) {
      add(count(Math.min(json.length, 3), 'item'));
      for (const item of json) this.#addValue(features, item, `${path}[]`, shape);
    } else if (isRecord(json) && typeof json.$hex !== 'string') {
      for (const [key, item] of Object.entries(json))
        if (key !== CLASS_KEY) this.#addValue(features, item, `${path}${path && '.'}${visibleKey(key)}`, shape);
    } else {
      const classes = valueClasses(isRecord(json) ? Buffer.from(String(json.$hex), 'hex').toString('latin1') : json);
      for (const kind of classes) add(kind);
      features.set(`${shape} ${path} ${classes[0]}`, `${path || 'a frame'}: ${classes[0]}`);
    }
  }

  /** The function that a counter lies in, or nothing outside the subject's own code. */
  #nameOf(slot: number): string {
    if (!this.#names.has(slot)) {
      const module = instrumentedModules().find(
        ({ firstSlot, branches }) => slot >= firstSlot && slot < firstSlot + branches.length,
      );
      this.#names.set(
        slot,
        module && isOwnFile(module.file) ? (module.branches[slot - module.firstSlot].fn ?? basename(module.file)) : '',
      );
    }
    return this.#names.get(slot) ?? '';
  }
}
