import { copyFileSync, existsSync, lstatSync, mkdirSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { earlierCopyIn } from '../../core/earlier-copy.ts';
import type { LineRange } from '../../core/explanation.ts';
import { nearPath } from '../../core/files.ts';
import { Problem } from '../../core/problem.ts';
import type { Relation } from '../../oracles/oracle.ts';
import { Loader } from '../pool/loader.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import type { SubjectInfo } from '../worker/protocol.ts';
import { changedDependencies, lendPackages } from './dependencies.ts';
import { Revision } from './git.ts';

/** What one subject is compared with. Without a `subject`, the notes say why there is none. */
export interface Base {
  subject?: SubjectInfo;
  /** Left out, it is another version. */
  relation?: Relation;
  changed?: LineRange[];
  notes: string[];
}

const GIT = 'git:';
/** What a JVM build made of today's sources. With it, the earlier version would be today's under another name. */
const BUILT = /\.class$|(^|[/\\])(target|build[/\\](classes|libs|resources))[/\\]/;

async function subjectsOf(file: string, pool: WorkerPool): Promise<SubjectInfo[]> {
  const loader = new Loader(pool);
  try {
    return await loader.subjects([file]);
  } finally {
    loader.close();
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
  return subject.roles.includes('decode') && base.roles.includes('decode') ? undefined : 'only decoders are compared';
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

async function atRevision(name: string, subjects: readonly SubjectInfo[], pool: WorkerPool): Promise<Base[]> {
  if (!name) throw new Problem('name a revision, as in git:HEAD');
  const revision = new Revision(dirname(subjects[0].file), name);
  const { root } = revision;
  const { copy, origin } = earlierCopyIn(pool.scratch);
  const files = revision.exportTo(copy);
  writeFileSync(origin, root);
  const placeOf = (file: string): string => join(copy, relative(root, realpathSync(file)));
  const sources = [...new Set(subjects.map(({ file }) => file))];
  const outside = sources.find((file) => relative(root, realpathSync(file)).startsWith('..'));
  if (outside) throw new Problem(`${nearPath(outside)} is not in the repository`);
  const dependencies = changedDependencies(root, copy, revision.changedFiles());
  const changed = revision.changedLines();

  // A subject that is new may well be about code that is not, so it is put over the earlier files with all else that is new.
  const fresh = sources.filter((file) => !existsSync(placeOf(file)));
  for (const file of fresh.length ? [...revision.filesToday().map((path) => join(root, path)), ...fresh] : []) {
    if (
      !existsSync(file) ||
      lstatSync(file).isSymbolicLink() ||
      !statSync(file).isFile() ||
      file.includes(`${sep}node_modules${sep}`) ||
      (BUILT.test(relative(root, file)) && !/\.([cm]?[jt]sx?|py)$/.test(file) && !sources.includes(file)) ||
      existsSync(placeOf(file))
    )
      continue;
    mkdirSync(dirname(placeOf(file)), { recursive: true });
    copyFileSync(file, placeOf(file));
  }
  lendPackages(root, copy, fresh.length ? [...files, ...revision.filesToday()] : files);

  const bases = new Map<SubjectInfo, Base>();
  for (const file of sources) {
    const ours = subjects.filter((subject) => subject.file === file);
    const isNew = fresh.includes(file);
    const theirs = await subjectsOf(placeOf(file), pool).catch((error: unknown) => {
      if (!(error instanceof Problem)) throw error;
      if (isNew) return [];
      const message = error.message.replaceAll(`${relative('', copy)}${sep}`, '').replaceAll(`${copy}${sep}`, '');
      throw new Problem(
        `at that revision, ${message}. ${dependencies ?? 'Only what git tracks is there, so a subject should import source files, not built ones.'}`,
      );
    });
    for (const subject of ours) {
      const base = counterpart(subject, ours, theirs);
      const reason = base ? obstacle(subject, base) : `it is new since ${name}`;
      const notes = [
        isNew &&
          `The subject is new since ${name}, so it ran on the code of that revision, with today's files where that has none.`,
        dependencies,
      ];
      bases.set(
        subject,
        reason
          ? { notes: [`Not compared: ${reason}.`] }
          : { subject: base, changed, notes: notes.filter((note) => typeof note === 'string') },
      );
    }
  }
  return subjects.map((subject) => bases.get(subject) ?? { notes: [] });
}

/** For each subject, the peer that `--against` names: `git:REV`, or a file. `stranger` is what a subject of another name is. */
export async function basesFor(
  against: string,
  subjects: readonly SubjectInfo[],
  pool: WorkerPool,
  stranger: Relation,
): Promise<Base[]> {
  try {
    return await (against.startsWith(GIT)
      ? atRevision(against.slice(GIT.length), subjects, pool)
      : inFile(against, subjects, pool, stranger));
  } catch (error) {
    throw error instanceof Problem ? new Problem(`--against ${against}: ${error.message}`) : error;
  } finally {
    // A worker tells the two versions' files apart by the order in which it loads them.
    await pool.closeAll();
  }
}
