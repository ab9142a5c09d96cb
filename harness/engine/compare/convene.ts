// Probes the subjects of a comparison, pools their samples, and makes sure that their frames can be compared at all.
import { decodeCase } from '../../core/case.ts';
import { contentOf, outlineOf } from '../../core/content.ts';
import type { Frame } from '../../core/frame.ts';
import { Problem, rethrowAt } from '../../core/problem.ts';
import { Random } from '../../core/random.ts';
import type { Reading } from '../../oracles/agreement.ts';
import { uncomparable } from '../../oracles/oracle.ts';
import { examples } from '../../sources/checks/inputs.ts';
import { probe } from '../streams/probe.ts';
import type { Member } from './member.ts';

const MOST_REVIEWED = 32;

const hasInputs = ({ runner: { subject } }: Member): boolean =>
  subject.modelled || subject.samples.length > 0 || subject.messages !== undefined;

function pooled(members: readonly Member[]): Buffer[] {
  const lists = members.filter(hasInputs).map(({ runner }) => {
    const { samples } = runner.subject;
    return samples.length ? samples : examples(runner.target(), new Random('samples')).slice(-8);
  });
  // In turns, since only the first few samples are studied.
  const turns = lists.flatMap((list) => [...list.entries()]).sort(([a], [b]) => a - b);
  return [...new Map(turns.map(([, sample]) => [sample.toString('latin1'), sample])).values()];
}

/** Returns the samples of all. */
export async function convene(members: readonly Member[]): Promise<Buffer[]> {
  if (!members.some(hasInputs))
    throw new Problem('no subject has "samples". Give at least one of them example streams, as strings or bytes.');
  for (const member of members.toSorted((a, b) => Number(hasInputs(b)) - Number(hasInputs(a)))) {
    const { runner, name } = member;
    if (!runner.subject.roles.includes('decode')) throw new Problem(`subject "${name}": it has no decoder to compare`);
    if (!hasInputs(member)) runner.subject.samples.push(...pooled(members));
    const { unusable, shared } = await probe(runner).catch(rethrowAt(`subject "${name}"`));
    if (shared) throw new Problem(`subject "${name}": its instances share state. framecheck run shows where.`);
    if (unusable) throw new Problem(`subject "${name}": ${unusable}`);
    runner.executors.decode.resume = 'never';
  }
  return pooled(members);
}

export interface Likeness {
  /** Where frames have other shapes altogether: what each member gives for one sample. */
  unlike?: (Frame | undefined)[];
  /** Some give text where others give its bytes. */
  textIsBytes: boolean;
}

/** How alike the members' frames are on the samples. */
export async function likenessOf(members: readonly Member[], samples: readonly Buffer[]): Promise<Likeness> {
  const rows: Reading[][] = [];
  for (const input of samples.slice(0, MOST_REVIEWED)) {
    const test = decodeCase({}, input);
    const row: Reading[] = [];
    for (const member of members) {
      const reading = await member.read(test, 'patient');
      const { opaque } = reading.transcript;
      if (opaque) throw new Problem(`subject "${member.name}": ${uncomparable(opaque).message}`);
      row.push(reading);
    }
    rows.push(row);
  }
  const likeness: Likeness = { textIsBytes: false };
  for (let other = 1; other < members.length; other++) {
    const pairs = rows.flatMap((row) =>
      row[other].frames.slice(0, row[0].frames.length).map((frame, index) => [row[0].frames[index], frame]),
    );
    const differ = (by: (frame: Frame) => string): Frame[][] => pairs.filter(([a, b]) => by(a) !== by(b));
    likeness.textIsBytes ||= differ(contentOf).length > differ((frame) => contentOf(frame, true)).length;
    if (!pairs.length || differ(outlineOf).length < pairs.length) continue;
    const given = (row: Reading[]): number => row.filter(({ frames }) => frames.length).length;
    likeness.unlike = rows.reduce((a, b) => (given(b) > given(a) ? b : a)).map(({ frames }) => frames[0]);
  }
  return likeness;
}
