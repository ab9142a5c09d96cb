import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { pathWithin } from '../../core/earlier-copy.ts';
import type { LineRange } from '../../core/explanation.ts';
import { nearPath } from '../../core/files.ts';
import { Problem, rethrowAt } from '../../core/problem.ts';
import type { Relation } from '../../oracles/oracle.ts';
import { portable } from '../../store/finding-file.ts';
import { Loader } from '../pool/loader.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import type { Build } from '../settings/build.ts';
import type { SubjectInfo } from '../worker/protocol.ts';
import { makeCheckout } from './checkout.ts';
import { changedDependencies } from './dependencies.ts';
import { Revision } from './git.ts';
import type { Loaded } from './loaded-files.ts';
import { loadedFrom } from './loaded-files.ts';
import { sizesNamed } from './named-sizes.ts';
import { NAME_A_BUILD, Proof } from './proof.ts';

/** What one subject is compared with. Without a `subject`, the notes say why there is none. */
export interface Base {
  subject?: SubjectInfo;
  /** Left out, it is another version. */
  relation?: Relation;
  changed?: LineRange[];
  /** The sizes that the change names. */
  sizes?: number[];
  /** Both sides have the same code, samples and settings. */
  unchanged?: boolean;
  /** Its cases need not run in a working folder of its own. */
  sharesFolder?: boolean;
  notes: string[];
}

const GIT = 'git:';

async function subjectsOf(file: string, pool: WorkerPool): Promise<SubjectInfo[]> {
  const loader = new Loader(pool);
  try {
    return await loader.subjects([file]);
  } finally {
    await loader.end();
  }
}

/** The subject of the same name, or the only one on both sides, as when a name holds a version. */
function counterpart(
  subject: SubjectInfo,
  ours: readonly SubjectInfo[],
  theirs: readonly SubjectInfo[],
): SubjectInfo | undefined {
  return (
    theirs.find(({ name }) => name === subject.name) ??
    (ours.length === 1 && theirs.length === 1 ? theirs[0] : undefined)
  );
}

function obstacle(subject: SubjectInfo, base: SubjectInfo): string | undefined {
  if (base.absent !== undefined) return `the other version cannot run: ${base.absent}`;
  const shared = subject.roles.some((role) => role !== 'buffer' && base.roles.includes(role));
  return shared ? undefined : 'the two versions have no decoder or encoder in common';
}

function asImplementations(
  file: string,
  subjects: readonly SubjectInfo[],
  [other, second]: readonly SubjectInfo[],
): Base[] {
  if (second) throw new Problem(`${file} must have one subject, and has several`);
  return subjects.map(({ name, format }) => {
    if (format !== other.format || !other.roles.includes('decode'))
      throw new Problem(`"${other.name}" is not a decoder of the format of "${name}"`);
    return { subject: other, relation: 'implementation', notes: [] };
  });
}

async function inFile(
  file: string,
  subjects: readonly SubjectInfo[],
  pool: WorkerPool,
  stranger: Relation,
): Promise<Base[]> {
  if (!existsSync(file)) throw new Problem(`there is no such file. For a revision, write ${GIT}${file}`);
  const others = await subjectsOf(file, pool);
  if (stranger === 'implementation' && !others.some(({ name }) => subjects.some((subject) => subject.name === name)))
    return asImplementations(file, subjects, others);
  const bases = subjects.map((subject): Base => {
    const base = counterpart(subject, [subject], others);
    const reason = base ? obstacle(subject, base) : `${file} has no subject of its name`;
    return reason ? { notes: [`Not compared: ${reason}.`] } : { subject: base, notes: [] };
  });
  if (!bases.some(({ subject }) => subject)) throw new Problem(`nothing can be compared. ${bases[0].notes[0]}`);
  return bases;
}

async function atRevision(
  name: string,
  subjects: readonly SubjectInfo[],
  pool: WorkerPool,
  build?: Build,
): Promise<Base[]> {
  if (!name) throw new Problem('name a revision, as in git:HEAD');
  const revision = new Revision(dirname(subjects[0].file), name);
  const { root } = revision;
  const files = [...new Set(subjects.map(({ file }) => file))];
  const paths = files.map((file) => {
    const path = pathWithin(root, realpathSync(file));
    if (path === undefined) throw new Problem(`${nearPath(file)} is not in the repository`);
    return portable(path);
  });
  const checkout = await makeCheckout(revision, paths, build, pool);
  const { copy } = checkout;
  const changes = revision.changes();
  const dependencies = changedDependencies(
    root,
    copy,
    changes.flatMap(({ before }) => before ?? []),
  );
  const changed = revision.changedLines();
  const { sizes, notes: untried } = sizesNamed(
    changes.flatMap(({ path, before = path }) => [before, path]),
    { root: copy, files: revision.files },
    { root, files: revision.filesToday() },
  );
  // Files share a worker on each side for as long as nothing that it has loaded differs.
  // Those of the base are not used again: a worker tells the versions' files apart by the order in which it loads them.
  const [today, earlier] = [new Loader(pool), new Loader(pool)];
  const inspect = async (file: string): Promise<[string, Loaded][]> =>
    (await today.inspect(file)).flatMap(({ name, inspection }) =>
      inspection ? [[name, loadedFrom(inspection, checkout)]] : [],
    );
  const all: Loaded[] = [];
  for (const file of files) all.push(...(await inspect(file)).map(([, loaded]) => loaded));
  if (files.length > 1) today.close();
  const proof = new Proof(revision, changes, checkout, all);
  const bases = new Map<SubjectInfo, Base>();
  for (const [index, file] of files.entries()) {
    const ours = subjects.filter((subject) => subject.file === file);
    const isNew = !revision.files.includes(paths[index]);
    let failure = '';
    const loaded = new Map(await inspect(file));
    const theirs = await earlier.inspect(join(copy, paths[index])).catch((error: unknown) => {
      if (!(error instanceof Problem)) throw error;
      const message = error.message.replaceAll(`${relative('', copy)}${sep}`, '').replaceAll(`${copy}${sep}`, '');
      failure = `, where ${message.replace(/\.$/, '')}`;
      // What a new subject needs may be new too. That cannot be told while the base lacks built files or packages.
      const lacking = dependencies !== undefined || ours.some(({ name }) => proof.needsBuilding(loaded.get(name)));
      if (isNew && (build || !lacking)) return [];
      const cure = build ? [] : ['Only what git tracks is there.', NAME_A_BUILD];
      throw new Problem(
        [`at that revision, ${message.replace(/\.$/, '')}.`, dependencies ?? [], cure].flat().join(' '),
      );
    });
    for (const subject of ours) {
      const found = counterpart(subject, ours, theirs);
      const reason = found ? obstacle(subject, found) : `it is new since ${name}${failure}`;
      const now = loaded.get(subject.name);
      if (reason || !now || !found?.inspection) {
        bases.set(subject, { notes: [`Not compared: ${reason}.`] });
        continue;
      }
      const { inspection, ...base } = found;
      const then = loadedFrom(inspection, checkout);
      await proof.demand(now, then).catch(rethrowAt(`subject "${subject.name}"`));
      const unchanged = proof.isUnchanged(now, then);
      const notes = [
        isNew &&
          `The subject is new since ${name}, so it ran on the code of that revision, with today's files where that has none.`,
        unchanged && `Its code, samples and settings are the same as at ${name}, so the two were not compared.`,
        dependencies,
      ].filter((note) => typeof note === 'string');
      const sharesFolder = proof.differsOnlyInCode(now, then);
      bases.set(subject, { subject: base, changed, sizes, unchanged, sharesFolder, notes: [...notes, ...untried] });
    }
    if (ours.every((subject) => bases.get(subject)?.unchanged) && file !== files.at(-1)) continue;
    today.close();
    await earlier.end();
  }
  return subjects.map((subject) => bases.get(subject) ?? { notes: [] });
}

/** For each subject, the peer that `--against` names: `git:REV`, or a file. `stranger` is what a subject of another name is. */
export async function basesFor(
  against: string,
  subjects: readonly SubjectInfo[],
  pool: WorkerPool,
  stranger: Relation,
  build?: Build,
): Promise<Base[]> {
  const bases = against.startsWith(GIT)
    ? atRevision(against.slice(GIT.length), subjects, pool, build)
    : inFile(against, subjects, pool, stranger);
  // The problem stays the same object, since that of a build carries its output.
  return bases.catch((error: unknown) => {
    if (error instanceof Problem) error.message = `--against ${against}: ${error.message}`;
    throw error;
  });
}
