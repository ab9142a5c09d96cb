// The cases against which a failing case of a decoder or an encoder is explained.

import { isUtf8 } from 'node:buffer';
import { isLongComparison } from '../../core/abridged.ts';
import { hasEmptyChunk, hasFixedInput, type StreamCase, uncut, whole, withFreeInput } from '../../core/case.ts';
import { changedFields } from '../../core/changed-fields.ts';
import { topicOf } from '../../core/claim.ts';
import { edit } from '../../core/edit.ts';
import { type Expectation, mayBeRefused } from '../../core/expectation.ts';
import { isStructured } from '../../core/frame.ts';
import { resolveOptions } from '../../core/options.ts';
import type { Transcript } from '../../core/transcript.ts';
import { PACES } from '../../executors/profile.ts';
import type { Target } from '../../sources/checks/check.ts';
import { checks } from '../../sources/checks/registry.ts';
import type { Neighbourhood } from '../suite.ts';
import { keyOf, passesOf } from './minimise.ts';
import { spansOf } from './passes.ts';
import type { StreamRunner } from './runner.ts';

/** So many offsets of an input are changed or cut. */
const OFFSETS = 64;

function* singleCuts(test: StreamCase): Iterable<StreamCase> {
  const { length } = test.input;
  for (let cut = 1; cut < length; cut += Math.ceil(length / OFFSETS)) yield { ...test, ends: [cut, length] };
}

function* otherBytes(test: StreamCase): Iterable<StreamCase> {
  for (const change of [() => 0x61, (byte: number) => byte + 1, (byte: number) => byte - 1, () => 0]) {
    for (const [from, byte] of test.input.subarray(0, OFFSETS).entries())
      yield edit(test, [{ from, to: from + 1, bytes: Uint8Array.of(change(byte)) }]);
  }
}

/** The first of each, then the second of each, and so on, so that a small budget reaches them all. */
function* inTurns<T>(lists: Iterable<T>[]): Iterable<T> {
  const going = new Set(lists.map((list) => list[Symbol.iterator]()));
  while (going.size) {
    for (const each of going) {
      const next = each.next();
      if (next.done) going.delete(each);
      else yield next.value;
    }
  }
}

/** The cases whose results are written down: vectors, recordings, and samples with frames. */
async function written(target: Target, { role }: StreamCase): Promise<StreamCase[]> {
  const found: StreamCase[] = [];
  for (const unit of checks.vectors(target)) {
    for await (const group of unit(0).groups()) {
      if (group === 'flush' || group.test.role !== role || group.test.input.length > 1024) continue;
      if (found.push(role === 'decode' ? uncut(group.test) : group.test) >= 4 * OFFSETS) return found;
    }
  }
  return found;
}

function dataAtCuts({ input, ends, view, interleaved }: StreamCase): string[] {
  const cuts = ends.slice(0, -1);
  const classes = {
    view,
    interleaved,
    empty: hasEmptyChunk(ends),
    crlf: cuts.some((cut) => input[cut - 1] === 0x0d && input[cut] === 0x0a),
    character: isUtf8(input) && cuts.some((cut) => (input[cut] & 0xc0) === 0x80),
  };
  return Object.entries(classes).flatMap(([name, holds]) => (holds ? [name] : []));
}

function dataIn(bodies: Buffer): string[] {
  const text = bodies.toString().replace(/\s/g, '');
  const classes = { control: /\p{Cc}/u, invalid: /\ufffd/, character: /[\u00a0-\ufffc]/ };
  return Object.entries(classes).flatMap(([name, pattern]) => (pattern.test(text) ? [name] : []));
}

function wrongFields({ steps }: Expectation, { events }: Transcript): string[] {
  return steps.slice(0, 16).flatMap(({ value }, index) => {
    const event = events[index];
    if (!value || !event || !('frame' in event) || !isStructured(event.frame)) return [];
    return [...changedFields(value, event.frame)].flatMap(({ path }) => path.match(/[a-z_$][\w$]*/gi)?.slice(-1) ?? []);
  });
}

export function neighbourhoodOf(
  runner: StreamRunner,
  target: Target,
  test: StreamCase,
): Neighbourhood<StreamCase, Expectation, Transcript> {
  const { subject, profile } = runner;
  const { format } = subject.space;
  const decodes = test.role === 'decode';
  const free = withFreeInput(test);
  const holding = (input: Buffer): StreamCase => ({ ...free, input, ends: whole(input) });
  const options = resolveOptions(format, test.options);
  const usual = decodes ? [...subject.samples, ...(format.probes?.(options) ?? [])].slice(0, 8).map(holding) : [];
  const repaired = function* (cases: Iterable<StreamCase>): Iterable<StreamCase> {
    for (const each of cases) {
      const input = decodes ? format.repair?.(each.input, options) : undefined;
      yield input?.length === each.input.length ? { ...each, input } : each;
    }
  };
  const changed = (): Iterable<StreamCase>[] => [
    ...(format.heavy ? [] : [repaired(otherBytes(free))]),
    inTurns(passesOf(runner).map((pass) => pass(free))),
  ];
  const plain = uncut(test);
  return {
    plain:
      decodes && (test.view || test.consumer || test.interleaved || plain.ends.length !== test.ends.length)
        ? plain
        : undefined,
    budget: test.again ? 0 : Math.max(24, PACES[profile.pace].shrink / 120),
    async *cases(needsCut) {
      let lists: Iterable<StreamCase>[];
      // Another long case would cost as much again, and short ones pass as well.
      if (isLongComparison(test)) lists = [usual];
      else if (needsCut) {
        const twice = holding(Buffer.concat([test.input, test.input]));
        lists = [singleCuts(test), singleCuts(twice), ...changed(), inTurns(usual.map(singleCuts))];
      } else if (hasFixedInput(test) && !subject.modelled) {
        // Any other input would be held only against itself, and pass.
        lists = [await written(target, test)];
      } else
        lists = [...changed(), usual, topicOf(test) === 'frames' && !test.buffers ? await written(target, test) : []];
      const tried = new Set([keyOf(runner, test)]);
      for (const other of inTurns(lists)) {
        const key = keyOf(runner, other);
        if (!tried.has(key) && !(subject.modelled && mayBeRefused(runner.modelled(other)))) yield other;
        tried.add(key);
      }
    },
    informative: (other, { open, rejected }, { events }) =>
      topicOf(other) !== 'frames' || (!open && !rejected && events.some(({ after }) => after >= other.ends.length - 1)),
    data(needsCut) {
      if (needsCut) return dataAtCuts(test);
      if (isLongComparison(test)) return [];
      const bodies = spansOf(subject.space, profile.traits, test)?.map(({ bodyStart, bodyEnd }) =>
        test.input.subarray(bodyStart, bodyEnd),
      );
      return dataIn(bodies ? Buffer.concat(bodies) : test.input);
    },
    fields: wrongFields,
  };
}
