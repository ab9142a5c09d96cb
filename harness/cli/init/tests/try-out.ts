// Tries the ways to drive each decoder in a worker, and settles on one, with its samples and its traits.

import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { NO_BYTES } from '../../../core/bytes.ts';
import { nearPath, onDisk } from '../../../core/files.ts';
import { groupBy } from '../../../core/group.ts';
import { at, Problem } from '../../../core/problem.ts';
import type { FileReach } from '../../../core/reach.ts';
import { Loader } from '../../../run/pool/loader.ts';
import { Meter, Session } from '../../../run/pool/session.ts';
import type { WorkerPool } from '../../../run/pool/worker-pool.ts';
import type { Outcome } from '../../../run/pool/worker-process.ts';
import { DEFAULT_LIMITS, type SubjectInfo } from '../../../run/worker/protocol.ts';
import { chooseSamples, type Read } from './choose-samples.ts';
import type { Candidate, Seen } from './seen.ts';
import { type Plan, subjectFile } from './subject-file.ts';

export interface Entry extends Pick<Plan, 'name' | 'host'> {
  seen: Seen;
}

export interface Tried {
  seen: Seen;
  plan: Plan;
  /** Why it does not work. */
  failure?: string;
  reach?: readonly FileReach[];
  /** Those that its samples take. */
  branches?: Set<string>;
}

const MOST_INPUTS = 160;
const MOST_SPARE = 32;
const MOST_KEPT = 3;
const MOST_DEATHS = 2;
/** A decoder of whole messages, or an encoder, gives another result under nearly every cut. A fault spoils fewer. */
const LEAST_STEADINESS = 0.25;
/** What is asked of a way where, with other arguments, no cut changes the decoder's result. */
const BESIDE_STEADY = 0.75;

/** At most `most` of them, from all parts of the list. */
const spread = <T>(items: readonly T[], most: number): T[] =>
  items.length <= most
    ? [...items]
    : Array.from({ length: most }, (_, index) => items[Math.floor((index * items.length) / most)]);

function replyOf<T>(outcome: Outcome<T>): T {
  if (outcome.death) throw new Problem(`it ${outcome.death.fault.summary}`);
  return outcome.reply;
}

const isSteady = ({ plan }: Tried, least = LEAST_STEADINESS): boolean => (plan.needs?.steadiness ?? 0) >= least;

/**
 * The best way, and after it any that takes many branches which those before it do not, as a server's side does beside
 * a client's.
 */
function keptOf(ways: readonly Tried[]): Tried[] {
  // An option may ask for output that depends on the cuts, as one for partial results does.
  const hasSteadyWay = ways.some((each) => !each.failure && !each.plan.way.whole && each.plan.needs?.steadiness === 1);
  const suits = (each: Tried): boolean => isSteady(each, hasSteadyWay ? BESIDE_STEADY : LEAST_STEADINESS);
  const rank = (each: Tried): number[] =>
    [!each.failure, !each.plan.way.whole, suits(each), each.branches?.size ?? 0].map(Number);
  const [best, ...others] = ways.toSorted(
    (a, b) =>
      rank(b)
        .map((value, index) => value - rank(a)[index])
        .find(Boolean) ?? 0,
  );
  const [kept, taken] = [[best], new Set(best.branches)];
  for (const other of others.filter((each) => !each.failure && !each.plan.way.whole && suits(each))) {
    const news = [...(other.branches ?? [])].filter((branch) => !taken.has(branch));
    if (news.length < Math.max(4, taken.size / 10) || kept.length === MOST_KEPT) continue;
    for (const branch of news) taken.add(branch);
    kept.push({ ...other, plan: { ...other.plan, name: `${best.plan.name}-${'abc'[kept.length]}` } });
  }
  // A body that comes in pieces under some arguments does so under the others, whether or not a test shows it.
  const { pieces, ignore = [] } = kept.find(({ plan }) => plan.needs?.pieces)?.plan.needs ?? {};
  for (const { needs } of kept.map(({ plan }) => plan))
    if (needs && !needs.pieces)
      Object.assign(needs, { pieces, ignore: [...new Set([...(needs.ignore ?? []), ...ignore])] });
  return kept;
}

export class TryOut {
  readonly #folder: string;
  readonly #pool: WorkerPool;
  readonly #show: (name: string) => void;

  /** Drafts are written in `folder`, where the subjects will be, so that their paths mean the same. */
  constructor(folder: string, pool: WorkerPool, show: (name: string) => void) {
    this.#folder = folder;
    this.#pool = pool;
    this.#show = show;
  }

  /** The best that could be done for each entry. They are loaded from one file, so they must not import one name twice. */
  async all(entries: readonly Entry[]): Promise<Tried[]> {
    const drafts = entries.flatMap(({ seen, name, host }) =>
      seen.candidates.map(
        (way): Tried => ({
          seen,
          plan: { name, host, way, samples: [Buffer.from(way.inputs[0] ?? seen.inputs[0], 'hex')] },
        }),
      ),
    );
    const sampled = await this.#each(drafts, (draft, session) => this.#sample(draft, session));
    const best = [...groupBy(sampled, ({ plan }) => plan.name).values()].flatMap(keptOf);
    const probed = await this.#each(
      best.filter(({ failure }) => !failure),
      (draft, session) => this.#probe(draft, session),
    );
    return best.map((each) => probed.find(({ plan }) => plan.name === each.plan.name) ?? each);
  }

  /** Loading them together spares a compiler's start for each. If that fails, each half is loaded by itself. */
  async #each(drafts: readonly Tried[], work: (draft: Tried, session: Session) => Promise<Tried>): Promise<Tried[]> {
    if (!drafts.length) return [];
    const file = join(this.#folder, `.draft-${randomUUID()}.ts`);
    const plans = drafts.map(({ plan }, index) => ({ ...plan, name: `draft ${index}` }));
    at(nearPath(this.#folder), () =>
      onDisk('written', () => {
        mkdirSync(this.#folder, { recursive: true });
        writeFileSync(file, subjectFile(plans, this.#folder, true), { flag: 'wx' });
      }),
    );
    const failed = (draft: Tried, error: unknown): Tried => {
      if (!(error instanceof Problem)) throw error;
      const failure = error.message.replace(/^.*?\.draft-[\w-]+\.ts: (subject "draft \d+": )?/, '');
      return { ...draft, failure: failure.replaceAll(basename(file), `${draft.plan.name}.ts`) };
    };
    const loader = new Loader(this.#pool);
    try {
      let subjects: SubjectInfo[];
      try {
        subjects = await loader.subjects([nearPath(file)]).finally(() => loader.close());
      } catch (error) {
        if (drafts.length === 1 || !(error instanceof Problem)) return [failed(drafts[0], error)];
        const half = drafts.length >> 1;
        return [...(await this.#each(drafts.slice(0, half), work)), ...(await this.#each(drafts.slice(half), work))];
      }
      const results: Tried[] = [];
      for (const [index, draft] of drafts.entries()) {
        this.#show(draft.plan.name);
        const opening = { subject: subjects[index], vectors: [], effort: 1 };
        const session = new Session({ pool: this.#pool, limits: DEFAULT_LIMITS, meter: new Meter(), opening });
        results.push(await work(draft, session).catch((error) => failed(draft, error)));
        session.close();
      }
      return results;
    } finally {
      rmSync(file, { force: true });
    }
  }

  async #sample(draft: Tried, session: Session): Promise<Tried> {
    const way = draft.plan.way as Candidate;
    // What tests gave to an instance with other options may suit this one too.
    const others = way.whole ? [] : spread(draft.seen.inputs, MOST_INPUTS / 2);
    const inputs = [...new Set([...spread(way.inputs, MOST_INPUTS), ...others])];
    const reads: Read[] = [];
    // What it takes to make an instance says nothing of how much of the decoder the inputs reach.
    const making = new Set(replyOf(await session.use('samples', 'read', NO_BYTES)).branches);
    let deaths = 0;
    for (const input of inputs.map((hex) => Buffer.from(hex, 'hex'))) {
      const outcome = await session.use('samples', 'read', input);
      if (outcome.death && ++deaths >= MOST_DEATHS && !reads.some(({ frames }) => frames)) replyOf(outcome);
      if (!outcome.death)
        reads.push({ ...outcome.reply, input, branches: outcome.reply.branches.filter((each) => !making.has(each)) });
      if (deaths >= MOST_DEATHS) break;
    }
    const { samples, spare, branches } = chooseSamples(reads);
    const error = reads.find((each) => each.error)?.error;
    if (!samples.length) throw new Problem(`no input from the tests gave a frame${error ? `: ${error}` : ''}`);
    const isEndless = ({ frames, input }: Read): boolean => frames > 1024 + 8 * input.length;
    if (reads.every((each) => !each.frames || (each.error && isEndless(each)))) throw new Problem(String(error));
    const needs = replyOf(await session.use('samples', 'needs', { samples, spare: spread(spare, MOST_SPARE) }));
    const tried = { ...draft, branches, plan: { ...draft.plan, samples, needs } };
    if (!way.sure && !way.whole && !isSteady(tried))
      return { ...tried, failure: 'nearly every cut changes what it gives, so it seems to take whole messages' };
    return tried;
  }

  async #probe(draft: Tried, session: Session): Promise<Tried> {
    const { profile, unusable, shared } = replyOf(await session.ask('probe', { checks: [] }));
    if (unusable) throw new Problem(unusable);
    const shown = shared ? [] : Object.entries(profile.shown);
    const traits = Object.fromEntries(shown.map(([name, { value }]) => [name, value]));
    for (const sample of draft.plan.samples) await session.use('samples', 'read', sample);
    const reach = replyOf(await session.use('samples', 'reach', null));
    return { ...draft, reach, plan: { ...draft.plan, traits } };
  }
}
