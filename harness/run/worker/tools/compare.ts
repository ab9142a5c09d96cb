import { createHash } from 'node:crypto';
import type { StreamCase } from '../../../core/case.ts';
import { within } from '../../../core/deadline.ts';
import { type Disagreement, groupingOf, type SubjectGroup } from '../../../core/disagreement.ts';
import type { Frame } from '../../../core/frame.ts';
import { Problem } from '../../../core/problem.ts';
import type { StoredCase } from '../../../core/stored-case.ts';
import { runaways } from '../../../coverage/runaways.ts';
import { causesOf } from '../../../engine/compare/causes.ts';
import { convene, likenessOf } from '../../../engine/compare/convene.ts';
import { groupsFor } from '../../../engine/compare/describe.ts';
import { Member } from '../../../engine/compare/member.ts';
import { Panel, PanelRunner } from '../../../engine/compare/panel.ts';
import { type Split, splitOf } from '../../../engine/compare/tally.ts';
import { search } from '../../../engine/loop.ts';
import { StreamRunner } from '../../../engine/streams/runner.ts';
import type { Profile } from '../../../executors/profile.ts';
import { comparedSources, pooledSamples } from '../../../sources/compared.ts';
import { readChunks, storeCase } from '../../../store/case-file.ts';
import { importDefault } from '../../../subjects/load.ts';
import { findSubject } from '../listing.ts';
import type { OpenSubject } from '../open-subject.ts';
import type { SubjectInfo } from '../protocol.ts';

/** A disagreement that is listed in a baseline. */
export type Listed = StoredCase & { groups: string[][] };

export interface Comparing {
  cases: number;
  profiles: Profile[];
  /** `entry` is the index of the listed disagreement that it is. */
  disagreements: (Disagreement & { entry?: number })[];
  /** Where the subjects' frames have other shapes altogether, one frame of each. Nothing was searched then. */
  unlike?: (Frame | undefined)[];
  textIsBytes: boolean;
  /** The time limit ended the search. */
  cutShort?: boolean;
  /** How many ways of taking sides were not examined to the end. */
  left?: number;
}

export interface CompareTool {
  /** The open subject is the first of `subjects`. The journal's step is the index of the one that is running. */
  search(args: { subjects: SubjectInfo[]; listed: Listed[]; seed: number; ms: number }): Promise<Comparing>;
  /** What the subjects make of one case. A single group means that they agree. */
  show(args: { subjects: SubjectInfo[]; stored: StoredCase }): Promise<Disagreement>;
}

/** How many splits are shrunk at an effort of 1. */
const MOST_SHRUNK = 60;

async function membersOf(open: OpenSubject, subjects: readonly SubjectInfo[]): Promise<Member[]> {
  const members: Member[] = [];
  for (const [index, info] of subjects.entries()) {
    const subject = index ? await findSubject(info, importDefault) : open.streams?.runner.subject;
    if (!subject || 'runner' in subject) throw new Problem(`subject "${info.name}": only decoders can be compared`);
    const runner = new StreamRunner(subject);
    runner.onCase = (test) => {
      open.journal.step = index;
      open.suite.runner.cases++;
      open.suite.runner.onCase?.(test);
    };
    runner.oneByOne = open.suite.runner.oneByOne;
    members.push(new Member(info.name, info.file, runner));
  }
  return members;
}

const caseIn = (stored: StoredCase): StreamCase => ({
  role: 'decode',
  options: {},
  ...readChunks(stored),
  reencoded: stored.reencoded,
});

function disagreementOf(test: StreamCase, kind: Disagreement['kind'], groups: SubjectGroup[]): Disagreement {
  const stored = storeCase({ ...test, options: {} }, undefined);
  const identity = JSON.stringify([stored, groupingOf(groups.map(({ subjects }) => subjects))]);
  return { id: createHash('sha256').update(identity).digest('hex').slice(0, 8), kind, ...stored, groups };
}

export function compareTool(open: OpenSubject): CompareTool {
  open.dirty = true;
  async function seat(subjects: readonly SubjectInfo[]): Promise<{ panel: Panel; samples: Buffer[] } & Comparing> {
    const members = await membersOf(open, subjects);
    const samples = await convene(members);
    const likeness = await likenessOf(members, samples);
    for (const member of members) member.textIsBytes = likeness.textIsBytes;
    const profiles = members.map(({ runner }) => runner.profile);
    return { panel: new Panel(members), samples, ...likeness, profiles, cases: 0, disagreements: [] };
  }

  return {
    async show({ subjects, stored }) {
      const { panel, samples } = await seat(subjects);
      const test = caseIn(stored);
      return runaways.watch(async () => {
        const readings = await panel.read(test, 'patient');
        const groups = await groupsFor(panel, test, readings, samples);
        return disagreementOf(test, splitOf(test, readings)?.kind ?? 'frames', groups);
      });
    },

    async search({ subjects, listed, seed, ms }) {
      const { panel, samples, ...seated } = await seat(subjects);
      if (seated.unlike) return seated;
      const { members, tally, accepted } = panel;
      const { effort } = open.opening;
      const runner = new PanelRunner(panel, samples);
      const target = runner.target([], effort);
      const suite = {
        runner,
        failureOf: async (...args: Parameters<StreamRunner['failure']>) => runner.failure(...args),
      };
      const encoders = members.flatMap((member) => (member.encodes ? member.runner : []));
      await search(suite, pooledSamples(target, seed));
      let cutShort = false;
      await within(ms, async () => {
        for (const source of comparedSources(target, encoders, () => [...accepted.values()], seed))
          cutShort = (await search(suite, source)).skipped > 0 || cutShort;
      });

      return runaways.watch(async () => {
        const known: (Split & { entry: number })[] = [];
        for (const [entry, each] of listed.entries()) {
          const test = caseIn(each);
          const split = splitOf(test, await panel.read(test, 'patient'));
          const named = split?.groups.map((group) =>
            group.map((index) => members[index].name).filter((name) => each.groups.flat().includes(name)),
          );
          if (split && named && groupingOf(named) === groupingOf(each.groups)) known.push({ ...split, entry });
        }
        const most = MOST_SHRUNK * Math.max(1, effort);
        const { causes, left } = await within(ms, () => causesOf(panel, runner, known, most));
        const disagreements: Comparing['disagreements'] = [];
        for (const { test, kind, readings, entry } of [...known, ...causes] as (Split & { entry?: number })[]) {
          const groups = await groupsFor(panel, test, readings, samples);
          disagreements.push({
            ...disagreementOf(test, kind, groups),
            entry,
          });
        }
        return { ...seated, cases: tally.cases, disagreements, cutShort, left };
      });
    },
  };
}
