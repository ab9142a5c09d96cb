// Turns what the members of a panel make of a case into the groups of a disagreement.

import { type StreamCase, uncut, whole } from '../../core/case.ts';
import type { SubjectGroup } from '../../core/disagreement.ts';
import { edit } from '../../core/edit.ts';
import type { Fault } from '../../core/transcript.ts';
import { setSubjectFile } from '../../coverage/own-code.ts';
import { textAt } from '../../coverage/source-text.ts';
import type { Trace } from '../../coverage/trace.ts';
import { groupsOf, type Reading } from '../../oracles/agreement.ts';
import { locate } from '../causes/locate.ts';
import { shown } from '../streams/evidence.ts';
import type { Member } from './member.ts';
import type { Panel } from './panel.ts';

const WIDEST = 160;
/** A case that does not end is traced for so many branches. */
const ENDLESS = 150_000;

const MOST_EDITED = 24;

/** Cases on which all agree: those with one byte changed or taken out, and the samples. */
async function agreedNear(panel: Panel, test: StreamCase, samples: readonly Buffer[]): Promise<StreamCase[]> {
  const offsets = [...test.input.subarray(0, MOST_EDITED).keys()];
  const edited = offsets.flatMap((from) =>
    [undefined, Buffer.from('b'), Buffer.of(test.input[from] ^ 1)].map((bytes) =>
      edit(test, [{ from, to: from + 1, bytes }]),
    ),
  );
  const near: StreamCase[] = [];
  for (const each of [...samples.slice(0, 4).map((input) => ({ ...test, input, ends: whole(input) })), ...edited])
    if (near.length < MOST_EDITED && groupsOf(await panel.read(each)).length === 1) near.push(each);
  return near;
}

/** The line at which a member most likely turns. One that runs as it does where all agree has none, unless it is `alone`. */
async function turnOf(
  member: Member,
  test: StreamCase,
  { transcript, outcome, encoded }: Reading,
  near: readonly StreamCase[],
  alone: boolean,
): Promise<NonNullable<SubjectGroup['at']>> {
  const { coverage } = member.runner.executors.decode;
  if (!coverage || (test.reencoded && !encoded)) return [];
  setSubjectFile(member.file);
  const traceOf = async (each: StreamCase): Promise<Trace> => {
    const frames = encoded && (await member.read(each)).frames;
    const most = outcome === 'hangs' ? ENDLESS : undefined;
    return coverage.trace(() => (frames ? member.reencode(each, frames) : member.read(each)), most);
  };
  const passing: Trace[] = [];
  for (const each of near) passing.push(await traceOf(each));
  const places = transcript.events.flatMap((event) => ('error' in event && !encoded && event.places) || []);
  const fault: Fault = { kind: outcome === 'hangs' ? 'hang' : 'wrong-output', summary: '', places };
  const plain = test.ends.length > 1 ? await traceOf(uncut(test)) : undefined;
  const trace = await traceOf(test);
  const turns = [...trace.counts.keys()].some((branch) => !passing.some(({ counts }) => counts.has(branch)));
  if (!turns && !alone && outcome === 'accepts') return [];
  const [place] = locate({ test, fault, coverage, trace, passing, whole: plain }).at;
  return place ? [{ subject: member.name, ...place, source: textAt(place).trim().slice(0, WIDEST) }] : [];
}

/** The events up to the first error, around the first frame on which the readings differ. */
function eventsOf({ transcript, frames }: Reading, all: readonly Reading[]): SubjectGroup['events'] {
  const lists = all.map(({ content }) => content.split(' '));
  const differing = lists[0].findIndex((word, index) => lists.some((list) => list[index] !== word));
  const { events, fault } = transcript;
  const error = events.findIndex((event) => 'error' in event);
  const index = differing < 0 || differing > frames.length ? frames.length : differing;
  const told = { ...transcript, events: error < 0 ? events : events.slice(0, error + 1) };
  const { actual } = shown({ kind: 'changed', summary: '', index }, undefined, told);
  return fault && error < 0 ? [...actual, { error: 'any', message: fault.summary, after: 0 }] : actual;
}

export async function groupsFor(
  panel: Panel,
  test: StreamCase,
  readings: readonly Reading[],
  samples: readonly Buffer[],
): Promise<SubjectGroup[]> {
  const { members } = panel;
  const near = await agreedNear(panel, test, samples);
  const groups: SubjectGroup[] = [];
  for (const group of groupsOf(readings)) {
    const at: SubjectGroup['at'] = [];
    for (const index of group)
      at.push(...(await turnOf(members[index], test, readings[index], near, group.length === 1)));
    const first = readings[group[0]];
    groups.push({
      subjects: group.map((index) => members[index].name),
      events: eventsOf(first, readings),
      at: at.length ? at : undefined,
      encoded: first.encoded?.toString('hex'),
    });
  }
  return groups;
}
